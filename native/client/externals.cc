#include "client/externals.h"

#include <svn_dirent_uri.h>
#include <svn_props.h>

#include <cstring>

#include "core/error.h"
#include "core/pool.h"
#include "core/stand_in.h"

namespace svnjs {

namespace {

bool isDirectory(const char* path, apr_pool_t* pool) {
  svn_node_kind_t kind = svn_node_none;
  return succeeded(svn_io_check_path(path, &kind, pool)) && kind == svn_node_dir;
}

// Empty if `path` is not versioned.
std::string reposRootOf(const char* path, svn_client_ctx_t* ctx, apr_pool_t* pool) {
  const char* root = nullptr;
  check(svn_client_get_repos_root(&root, nullptr, path, ctx, pool, pool));
  return root ? root : "";
}

}  // namespace

std::set<std::string> externalsBelow(const char* path, svn_client_ctx_t* ctx, apr_pool_t* parent) {
  Pool pool(parent);
  std::set<std::string> paths;
  for (svn_opt_revision_kind kind : {svn_opt_revision_base, svn_opt_revision_working}) {
    svn_opt_revision_t revision{kind, {}};
    apr_hash_t* definitions = nullptr;
    check(svn_client_propget5(&definitions, nullptr, SVN_PROP_EXTERNALS, path, &revision, &revision, nullptr,
                              svn_depth_infinity, nullptr, ctx, pool, pool));
    for (auto [directory, text] : sorted<const svn_string_t>(definitions)) {
      apr_array_header_t* externals = nullptr;
      // A definition that cannot be parsed has fetched nothing.
      if (!succeeded(svn_wc_parse_externals_description3(&externals, directory, text->data, FALSE, pool))) continue;
      for (auto* external : Items<svn_wc_external_item2_t*>(externals)) {
        paths.insert(svn_dirent_join(directory, external->target_dir, pool));
      }
    }
  }
  return paths;
}

std::vector<std::string> externalCheckoutsBelow(const char* path, svn_client_ctx_t* ctx, apr_pool_t* parent) {
  Pool pool(parent);
  std::vector<std::string> roots;
  svn_node_kind_t kind = svn_node_none;
  check(svn_wc_read_kind2(&kind, ctx->wc_ctx, path, TRUE, FALSE, pool));
  if (kind != svn_node_dir) return roots;
  for (const std::string& external : externalsBelow(path, ctx, pool)) {
    bool isReal = isWorkingCopyRoot(external, pool);
    for (const char* step = external.c_str(); isReal && std::strcmp(step, path) != 0;
         step = svn_dirent_dirname(step, pool)) {
      isReal = isDirectory(step, pool);
    }
    if (isReal) roots.push_back(external);
  }
  return roots;
}

bool isWorkingCopyRoot(const std::string& path, apr_pool_t* parent) {
  Pool pool(parent);
  return isDirectory(path.c_str(), pool) && isDirectory((path + '/' + svn_wc_get_adm_dir(pool)).c_str(), pool);
}

void relocateWithExternals(const char* root, const char* from, const char* to, svn_client_ctx_t* ctx,
                           apr_pool_t* parent) {
  Pool pool(parent);
  std::string before = reposRootOf(root, ctx, pool);
  check(svn_client_relocate2(root, from, to, TRUE, ctx, pool));
  std::string after = reposRootOf(root, ctx, pool);
  for (const std::string& external : externalCheckoutsBelow(root, ctx, pool)) {
    if (reposRootOf(external.c_str(), ctx, pool) != before) continue;
    relocateWithExternals(external.c_str(), before.c_str(), after.c_str(), ctx, pool);
  }
}

}  // namespace svnjs

#ifdef CAN_STAND_IN

// An update relocates an external whose definition has moved to another server.
STAND_IN(svn_client_relocate2, svn_error_t*, const char* root, const char* from, const char* to,
         svn_boolean_t ignoreExternals, svn_client_ctx_t* ctx, apr_pool_t* pool) {
  if (ignoreExternals) return ORIGINAL(svn_client_relocate2, svn_client_version)(root, from, to, TRUE, ctx, pool);
  return svnjs::guard([&] { svnjs::relocateWithExternals(root, from, to, ctx, pool); });
}

#endif

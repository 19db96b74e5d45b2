#include "client/externals.h"

#include <svn_dirent_uri.h>
#include <svn_props.h>

namespace svnjs {

namespace {

bool isDirectory(const char* path, apr_pool_t* pool) {
  svn_node_kind_t kind = svn_node_none;
  return succeeded(svn_io_check_path(path, &kind, pool)) && kind == svn_node_dir;
}

}  // namespace

std::set<std::string> externalsBelow(const char* path, Context& client) {
  Pool pool(client.pool());
  std::set<std::string> paths;
  for (svn_opt_revision_kind kind : {svn_opt_revision_base, svn_opt_revision_working}) {
    svn_opt_revision_t revision{kind, {}};
    apr_hash_t* definitions = nullptr;
    check(svn_client_propget5(&definitions, nullptr, SVN_PROP_EXTERNALS, path, &revision, &revision, nullptr,
                              svn_depth_infinity, nullptr, client, pool, pool));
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

bool isWorkingCopyRoot(const std::string& path, apr_pool_t* parent) {
  Pool pool(parent);
  return isDirectory(path.c_str(), pool) && isDirectory((path + '/' + svn_wc_get_adm_dir(pool)).c_str(), pool);
}

}  // namespace svnjs

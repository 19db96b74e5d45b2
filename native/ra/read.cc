// What is in a revision: nodes, contents and properties.
#include <apr_strings.h>
#include <svn_dirent_uri.h>
#include <svn_hash.h>
#include <svn_props.h>

#include "ra/session.h"

namespace svnjs::ra {

namespace {

Json nodeProps(const Call& call, apr_hash_t* props) {
  bool all = call["entryProps"].flag();
  json::Dictionary result;
  for (auto [name, value] : sorted<const svn_string_t>(props)) {
    if (all || svn_property_kind2(name) == svn_prop_regular_kind) result.add(name, json::propValue(value));
  }
  return result;
}

const char* withLeadingSlash(const char* path, apr_pool_t* pool) {
  return path[0] == '/' ? path : apr_pstrcat(pool, "/", path, SVN_VA_NULL);
}

bool hasOwnMergeinfo(const Exchange& ra, const char* path, svn_revnum_t revision) {
  Pool pool(ra.pool());
  svn_node_kind_t kind = svn_node_none;
  check(svn_ra_check_path(ra, path, revision, &kind, pool));
  apr_hash_t* props = nullptr;
  check(kind == svn_node_dir ? svn_ra_get_dir2(ra, nullptr, nullptr, &props, path, revision, 0, pool)
                             : svn_ra_get_file(ra, path, revision, nullptr, nullptr, &props, pool));
  return svn_hash_gets(props, SVN_PROP_MERGEINFO) != nullptr;
}

}  // namespace

SESSION_OPERATION(raHasCapability) {
  svn_boolean_t has = FALSE;
  check(svn_ra_has_capability(ra, &has, call["capability"].text(), ra.pool()));
  call.setResult(json::boolean(has));
}

SESSION_OPERATION(raRevision) { call.setResult(json::revision(ra.revision(call["revision"]))); }

// Over HTTP, the one request also renews what libsvn has for the UUID.
SESSION_OPERATION(raLook) {
  svn_revnum_t latest = ra.latest();
  const char* uuid = nullptr;
  check(svn_ra_get_uuid2(ra, &uuid, ra.pool()));
  call.setResult(json::object({{"latest", json::revision(latest)}, {"uuid", uuid}}));
}

SESSION_OPERATION(raCheckPath) {
  svn_node_kind_t kind = svn_node_unknown;
  check(svn_ra_check_path(ra, call["path"].relpath(), ra.revisionOrHead(call["revision"]), &kind, ra.pool()));
  call.setResult(json::kind(kind));
}

SESSION_OPERATION(raStat) {
  const char* path = call["path"].relpath();
  svn_dirent_t* dirent = nullptr;
  check(svn_ra_stat(ra, path, ra.revisionOrHead(call["revision"]), &dirent, ra.pool()));
  if (dirent) call.setResult(json::dirEntry("", ra.reposPath(path), *dirent, nullptr));
}

SESSION_OPERATION(raGetDir) {
  const char* path = call["path"].relpath();
  // Over HTTP, libsvn would ask for HEAD several times, and a commit may land between two.
  svn_revnum_t revision = ra.revision(call["revision"]);
  apr_hash_t* dirents = nullptr;
  apr_hash_t* props = nullptr;
  check(svn_ra_get_dir2(ra, &dirents, nullptr, &props, path, revision, SVN_DIRENT_ALL, ra.pool()));
  ra.begin();
  const char* base = ra.reposPath(path);
  for (auto [name, dirent] : sorted<svn_dirent_t>(dirents)) {
    call.emit(
        json::dirEntry(name, apr_pstrcat(ra.pool(), base, base[1] ? "/" : "", name, SVN_VA_NULL), *dirent, nullptr));
  }
  call.setResult(json::object({{"props", nodeProps(call, props)}, {"revision", json::revision(revision)}}));
}

SESSION_OPERATION(raGetFile) {
  Callback write = [&](const char* data, apr_size_t* length) {
    ra.begin();
    call.write({data, *length});
  };
  svn_stream_t* content = svn_stream_create(&write, ra.pool());
  svn_stream_set_write(content, write);
  svn_revnum_t revision = ra.revisionOrHead(call["revision"]);
  apr_hash_t* props = nullptr;
  check(svn_ra_get_file(ra, call["path"].relpath(), revision, content,
                        SVN_IS_VALID_REVNUM(revision) ? nullptr : &revision, &props, ra.pool()));
  call.setResult(json::object({{"props", nodeProps(call, props)}, {"revision", json::revision(revision)}}));
}

SESSION_OPERATION(raGetMergeinfo) {
  apr_array_header_t* paths = call["paths"].relpaths();
  auto inherit = call["inherit"].choice({{"explicit", svn_mergeinfo_explicit},
                                         {"inherited", svn_mergeinfo_inherited},
                                         {"nearestAncestor", svn_mergeinfo_nearest_ancestor}},
                                        svn_mergeinfo_inherited);
  svn_mergeinfo_catalog_t catalog = nullptr;
  svn_revnum_t revision = ra.revision(call["revision"]);
  // A repository caches explicit and inherited mergeinfo under one key, so asking for the first may give the second,
  // and spoils the second for later callers. Ask only for inherited, and take out what is not a path's own.
  bool ownOnly = inherit == svn_mergeinfo_explicit;
  if (paths->nelts > 0) {
    check(svn_ra_get_mergeinfo(ra, &catalog, paths, revision, ownOnly ? svn_mergeinfo_inherited : inherit,
                               call["includeDescendants"].flag(), ra.pool()));
  }
  for (const char* path : Items<const char*>(ownOnly && catalog ? paths : nullptr)) {
    if (svn_hash_gets(catalog, path) && !hasOwnMergeinfo(ra, path, revision)) svn_hash_sets(catalog, path, nullptr);
  }
  json::Dictionary result;
  for (auto [path, mergeinfo] : sorted<apr_hash_t>(catalog)) result.add(path, json::mergeinfo(mergeinfo));
  call.setResult(result);
}

SESSION_OPERATION(raGetInheritedProps) {
  apr_array_header_t* parents = nullptr;
  check(svn_ra_get_inherited_props(ra, &parents, call["path"].relpath(), ra.revision(call["revision"]), ra.pool(),
                                   ra.pool()));
  json::Array result;
  for (auto* parent : Items<svn_prop_inherited_item_t*>(parents)) {
    result.add(json::object(
        {{"path", withLeadingSlash(parent->path_or_url, ra.pool())}, {"props", json::props(parent->prop_hash)}}));
  }
  call.setResult(result);
}

SESSION_OPERATION(raRevProplist) {
  apr_hash_t* props = nullptr;
  check(svn_ra_rev_proplist(ra, ra.revision(call["revision"]), &props, ra.pool()));
  call.setResult(json::props(props));
}

}  // namespace svnjs::ra

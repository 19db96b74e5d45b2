#include "windows/paths.h"

#include <apr_file_info.h>
#include <apr_strings.h>
#include <svn_dirent_uri.h>
#include <svn_path.h>
#include <svn_wc.h>

#include <cstring>

#include "core/error.h"
#include "core/pool.h"

namespace svnjs::windows {

namespace {

// A root's own name is on no record.
bool isOnRecord(const char* path, apr_pool_t* parent) {
  Pool pool(parent);
  svn_wc_context_t* context = nullptr;
  svn_boolean_t isRoot = FALSE;
  svn_node_kind_t kind = svn_node_none;
  return succeeded(svn_wc_context_create(&context, nullptr, pool, pool)) &&
         succeeded(svn_wc_check_root(&isRoot, nullptr, &kind, context, path, pool)) && !isRoot;
}

// Null if it cannot be looked up.
const char* asOnDisk(const char* path, apr_pool_t* pool) {
  char* merged = nullptr;
  const char* found = nullptr;
  bool isFound = apr_filepath_merge(&merged, "", path, APR_FILEPATH_TRUENAME, pool) == APR_SUCCESS &&
                 succeeded(svn_dirent_canonicalize_safe(&found, nullptr, merged, pool, pool));
  return isFound && svn_dirent_is_absolute(found) ? found : nullptr;
}

const char* withNameOf(const char* other, const char* path, apr_pool_t* pool) {
  return svn_dirent_join(svn_dirent_dirname(path, pool), svn_dirent_basename(other, pool), pool);
}

}  // namespace

const char* truePath(const char* path, apr_pool_t* pool) {
  const char* found = asOnDisk(path, pool);
  // It fails again in the operation, which reports it better.
  if (!found) return path;
  const char* asGiven = withNameOf(path, found, pool);
  return std::strcmp(asGiven, found) != 0 && isOnRecord(asGiven, pool) ? asGiven : found;
}

const char* moveDestination(const char* source, const char* destination, const char* spelling, apr_pool_t* pool) {
  if (svn_path_is_url(destination) || std::strcmp(source, destination) != 0) return destination;
  return withNameOf(svn_dirent_internal_style(spelling, pool), destination, pool);
}

void finishRename(const char* path, apr_pool_t* pool) {
  const char* found = svn_path_is_url(path) ? nullptr : asOnDisk(path, pool);
  if (!found || std::strcmp(found, withNameOf(path, found, pool)) == 0) return;
  const char* between = apr_pstrcat(pool, path, ".", svn_uuid_generate(pool), SVN_VA_NULL);
  check(svn_io_file_rename2(found, between, FALSE, pool));
  check(svn_io_file_rename2(between, path, FALSE, pool));
}

}  // namespace svnjs::windows

#include "windows/paths.h"

#include <apr_file_info.h>
#include <svn_dirent_uri.h>
#include <svn_path.h>
#include <svn_wc.h>

#include <cstring>

#include "core/error.h"
#include "core/pool.h"

namespace svnjs::windows {

namespace {

bool isVersioned(const char* path, apr_pool_t* parent) {
  Pool pool(parent);
  svn_wc_context_t* context = nullptr;
  svn_node_kind_t kind = svn_node_none;
  return succeeded(svn_wc_context_create(&context, nullptr, pool, pool)) &&
         succeeded(svn_wc_read_kind2(&kind, context, path, TRUE, FALSE, pool)) && kind != svn_node_none;
}

const char* withNameOf(const char* other, const char* path, apr_pool_t* pool) {
  return svn_dirent_join(svn_dirent_dirname(path, pool), svn_dirent_basename(other, pool), pool);
}

}  // namespace

const char* truePath(const char* path, apr_pool_t* pool) {
  char* merged = nullptr;
  const char* found = nullptr;
  // What cannot be looked up fails again in the operation, which reports it better.
  if (apr_filepath_merge(&merged, "", path, APR_FILEPATH_TRUENAME, pool) != APR_SUCCESS ||
      !succeeded(svn_dirent_canonicalize_safe(&found, nullptr, merged, pool, pool)) || !svn_dirent_is_absolute(found)) {
    return path;
  }
  const char* asGiven = withNameOf(path, found, pool);
  return std::strcmp(asGiven, found) != 0 && isVersioned(asGiven, pool) ? asGiven : found;
}

const char* moveDestination(const char* source, const char* destination, const char* spelling, apr_pool_t* pool) {
  if (svn_path_is_url(destination) || std::strcmp(source, destination) != 0) return destination;
  return withNameOf(svn_dirent_internal_style(spelling, pool), destination, pool);
}

}  // namespace svnjs::windows

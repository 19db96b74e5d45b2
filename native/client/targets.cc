#include "client/targets.h"

#include <svn_dirent_uri.h>

#include <cstring>

namespace svnjs {

namespace {

bool holdsWorkingCopy(const char* directory, apr_pool_t* pool) {
  svn_node_kind_t kind = svn_node_none;
  return succeeded(svn_io_check_path(svn_dirent_join(directory, "wc.db", pool), &kind, pool)) && kind == svn_node_file;
}

bool isAdministrative(const char* target, apr_pool_t* parent) {
  if (svn_path_is_url(target)) return false;
  Pool pool(parent);
  if (svn_wc_is_adm_dir(svn_dirent_basename(target, nullptr), pool)) return true;
  for (const char* path = target; !svn_dirent_is_root(path, std::strlen(path)); path = svn_dirent_dirname(path, pool)) {
    // In any letter case, since the disk may not tell them apart.
    bool named = svn_cstring_casecmp(svn_dirent_basename(path, nullptr), svn_wc_get_adm_dir(pool)) == 0;
    if (named && holdsWorkingCopy(path, pool)) return true;
  }
  return false;
}

}  // namespace

const char* changedTarget(const char* target, apr_pool_t* pool) {
  if (!isAdministrative(target, pool)) return target;
  throw SvnError(SVN_ERR_RESERVED_FILENAME_SPECIFIED, std::string("'") + svn_dirent_local_style(target, pool) +
                                                          "' is reserved for a working copy's own records");
}

apr_array_header_t* changedTargets(Context& context, const apr_array_header_t* targets) {
  apr_pool_t* pool = context.pool();
  apr_array_header_t* kept = makeArray<const char*>(pool);
  for (const char* target : Items<const char*>(targets)) {
    if (isAdministrative(target, pool)) {
      context->notify_func2(context->notify_baton2, svn_wc_create_notify(target, svn_wc_notify_skip, pool), pool);
    } else {
      push(kept, target);
    }
  }
  if (kept->nelts == 0 && targets->nelts > 0) changedTarget(APR_ARRAY_IDX(targets, 0, const char*), pool);
  return kept;
}

}  // namespace svnjs

#include "client/ensure/disk.h"

#include <apr_file_io.h>

namespace svnjs::disk {

namespace {

void require(apr_status_t status, const char* action, const std::string& path) {
  if (status != APR_SUCCESS) throw SvnError(svn_error_wrap_apr(status, "Can't %s '%s'", action, path.c_str()));
}

void makeWritable(const std::string& path, apr_pool_t* pool) {
  // If this fails, so does the removal, which reports it.
#ifdef _WIN32
  apr_file_attrs_set(path.c_str(), 0, APR_FILE_ATTR_READONLY, pool);
#else
  if (kindOf(path, pool) == Kind::directory) {
    apr_file_perms_set(path.c_str(), APR_FPROT_UREAD | APR_FPROT_UWRITE | APR_FPROT_UEXECUTE);
  }
#endif
}

}  // namespace

Kind kindOf(const std::string& path, apr_pool_t* pool) {
  apr_finfo_t info;
  apr_status_t status = apr_stat(&info, path.c_str(), APR_FINFO_TYPE | APR_FINFO_LINK, pool);
  if (APR_STATUS_IS_ENOENT(status) || APR_STATUS_IS_ENOTDIR(status)) return Kind::none;
  require(status, "check", path);
  return info.filetype == APR_DIR ? Kind::directory : info.filetype == APR_LNK ? Kind::link : Kind::file;
}

std::vector<std::string> entriesOf(const std::string& directory, apr_pool_t* parent) {
  // It closes the directory.
  Pool pool(parent);
  apr_dir_t* handle = nullptr;
  require(apr_dir_open(&handle, directory.c_str(), pool), "open", directory);
  std::string prefix = directory.back() == '/' ? directory : directory + '/';
  std::vector<std::string> paths;
  for (apr_finfo_t entry;;) {
    apr_status_t status = apr_dir_read(&entry, APR_FINFO_NAME, handle);
    if (APR_STATUS_IS_ENOENT(status)) return paths;
    require(status, "read", directory);
    std::string_view name = entry.name;
    if (name != "." && name != "..") paths.push_back(prefix + entry.name);
  }
}

void removeTree(const std::string& path, apr_pool_t* parent, Call* call) {
  if (call) check(Call::checkCancelled(call));
  Pool pool(parent);
  Kind kind = kindOf(path, pool);
  if (kind == Kind::none) return;
  if (kind != Kind::link) makeWritable(path, pool);
  if (kind == Kind::directory) {
    for (const std::string& entry : entriesOf(path, pool)) removeTree(entry, pool, call);
    return require(apr_dir_remove(path.c_str(), pool), "remove", path);
  }
  apr_status_t status = apr_file_remove(path.c_str(), pool);
  // On Windows, a link to a directory is removed as one.
  if (status != APR_SUCCESS && kind == Kind::link) status = apr_dir_remove(path.c_str(), pool);
  require(status, "remove", path);
}

}  // namespace svnjs::disk

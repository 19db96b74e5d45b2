#include "repos/repository.h"

#include <apr_strings.h>
#include <svn_dirent_uri.h>
#include <svn_hash.h>

#include <atomic>

#include "core/call.h"

namespace svnjs {

Repository::Repository(const char* path, Mode mode) {
  // libsvn's cache is keyed by UUID and path, which a repository rebuilt from a dump shares with the old one.
  static std::atomic<long> opened = 0;
  apr_hash_t* config = apr_hash_make(pool_);
  svn_hash_sets(config, SVN_FS_CONFIG_FSFS_CACHE_NS, apr_ltoa(pool_, ++opened));
  Pool scratch;
  path = apr_pstrdup(pool_, path);
  check(mode == Mode::create ? svn_repos_create(&repos_, path, nullptr, nullptr, nullptr, config, pool_)
                             : svn_repos_open3(&repos_, path, config, pool_, scratch));
  // The default aborts the process. A warning is about something that libsvn has worked around, such as its cache.
  svn_fs_set_warning_func(
      fs(), [](void*, svn_error_t*) {}, nullptr);
}

OPERATION(openRepository) {
  const char* path = call["path"].localPath();
  auto repository =
      std::make_shared<Repository>(path, call["create"].flag() ? Repository::Mode::create : Repository::Mode::open);
  const char* url = nullptr;
  check(svn_uri_get_file_url_from_dirent(&url, path, call.pool()));
  call.setResult(json::object({{"path", path}, {"url", url}}));
  call.keep(repository);
}

}  // namespace svnjs

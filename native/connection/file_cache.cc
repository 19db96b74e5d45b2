#include "connection/file_cache.h"

#include <svn_dirent_uri.h>
#include <svn_path.h>
#include <svn_repos.h>

#include <cstring>
#include <map>
#include <mutex>
#include <string>

#include "core/error.h"
#include "core/pool.h"
#include "core/shared_cache.h"

namespace svnjs {

namespace {

constexpr size_t kMaxRemembered = 4096;

class SeenRepositories {
 public:
  void see(const char* path, RepositoryIdentity identity) {
    std::lock_guard lock(mutex_);
    auto found = seen_.find(path);
    if (found == seen_.end() ? seen_.size() >= kMaxRemembered : found->second != identity) {
      emptySharedCache();
      if (found == seen_.end()) seen_.clear();
    }
    seen_[path] = identity;
  }

 private:
  std::mutex mutex_;
  std::map<std::string, RepositoryIdentity> seen_;
};

}  // namespace

std::optional<RepositoryIdentity> identityOf(const char* reposPath, apr_pool_t* pool) {
  apr_finfo_t file;
  const char* path = svn_dirent_join(reposPath, "db/uuid", pool);
  if (!succeeded(svn_io_stat(&file, path, APR_FINFO_INODE | APR_FINFO_CTIME, pool))) return std::nullopt;
  return RepositoryIdentity(file.inode, file.ctime);
}

void dropCacheIfReplaced(const char* reposPath, RepositoryIdentity identity) {
  static auto* const repositories = new SeenRepositories();
  repositories->see(reposPath, identity);
}

void dropCacheIfReplaced(const char* target, svn_client_ctx_t* ctx, apr_pool_t* parent) {
  Pool pool(parent);
  // Whatever fails here fails again in the operation, which reports it better.
  const char* url = target;
  if (!svn_path_is_url(target) && !succeeded(svn_client_get_repos_root(&url, nullptr, target, ctx, pool, pool))) return;
  const char* path = nullptr;
  if (!url || std::strncmp(url, "file://", 7) != 0) return;
  if (!succeeded(svn_uri_get_dirent_from_file_url(&path, url, pool))) return;
  const char* root = svn_repos_find_root_path(path, pool);
  if (auto identity = root ? identityOf(root, pool) : std::nullopt) dropCacheIfReplaced(root, *identity);
}

}  // namespace svnjs

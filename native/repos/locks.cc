#include "repos/repository.h"

namespace svnjs::repos {

OPERATION(reposGetLock) {
  svn_lock_t* lock = nullptr;
  check(svn_fs_get_lock(&lock, Repository::of(call).fs(), call["path"].fspath(), call.pool()));
  call.setResult(json::lock(lock));
}

OPERATION(reposGetLocks) {
  apr_hash_t* locks = nullptr;
  check(svn_repos_fs_get_locks2(&locks, Repository::of(call), call["path"].fspath(),
                                call["depth"].depth(svn_depth_infinity), nullptr, nullptr, call.pool()));
  for (auto [path, lock] : sorted<svn_lock_t>(locks)) call.emit(json::lock(lock));
}

OPERATION(reposLock) {
  Repository& repository = Repository::of(call);
  apr_pool_t* pool = call.pool();
  repository.actAs(call["username"].text(), pool);
  const char* path = call["path"].fspath();
  apr_time_t expires = call["expirationDate"].integer(0) * 1000;
  svn_lock_t* lock = nullptr;
  auto run = [&](auto function, auto layer) {
    return function(&lock, layer, path, call["token"].text(nullptr), call["comment"].message(), FALSE, expires,
                    call["currentRevision"].revnum(), call["force"].flag(), pool);
  };
  svn_error_t* error = call["bypassHooks"].flag() ? run(svn_fs_lock, repository.fs())
                                                  : run(svn_repos_fs_lock, static_cast<svn_repos_t*>(repository));
  // After a failed post-lock hook the lock stands, and its owner needs the token.
  error&& lock ? call.addFailure(path, SvnError(error).get()) : check(error);
  call.setResult(json::lock(lock));
}

OPERATION(reposUnlock) {
  Repository& repository = Repository::of(call);
  apr_pool_t* pool = call.pool();
  const char* path = call["path"].fspath();
  const char* token = call["token"].text(nullptr);
  bool force = call["force"].flag();
  // libsvn wants a name even to break a lock. To hooks, an empty one is nobody.
  repository.actAs(call["username"].text(force ? "" : nullptr), pool);
  if (!token) {
    svn_lock_t* lock = nullptr;
    check(svn_fs_get_lock(&lock, repository.fs(), path, pool));
    if (!lock) throw SvnError(SVN_ERR_FS_NO_SUCH_LOCK, std::string("No lock on path '") + path + "'");
    token = lock->token;
  }
  check(call["bypassHooks"].flag() ? svn_fs_unlock(repository.fs(), path, token, force, pool)
                                   : svn_repos_fs_unlock(repository, path, token, force, pool));
}

}  // namespace svnjs::repos

// What changes without a commit: revision properties and locks.
#include <svn_dirent_uri.h>
#include <svn_hash.h>

#include <string_view>

#include "ra/session.h"

namespace svnjs::ra {

namespace {

// Where requests about locks are made from. After a reparent to a URL below, libsvn_ra_svn goes on taking and giving
// some of their paths from the old URL. So there it is the repository's root, which has no URL above it.
class LockBase {
 public:
  explicit LockBase(Exchange& ra)
      : ra_(ra), prefix_(std::string_view(ra.url()).substr(0, 3) == "svn" ? ra.reposPath("") + 1 : "") {}

  // A path of the session's from here, and back.
  const char* sent(const char* path) const { return svn_relpath_join(prefix_, path, ra_.pool()); }
  const char* received(const char* path) const {
    const char* own = svn_relpath_skip_ancestor(prefix_, path);
    return own ? own : path;
  }

  template <class Request>
  void run(Request request) const {
    if (!*prefix_) return check(request());
    // So that a failure does not leave the connection at the root.
    ra_.converse();
    check(svn_ra_reparent(ra_, ra_.reposRoot(), ra_.pool()));
    check(request());
    check(svn_ra_reparent(ra_, ra_.url(), ra_.pool()));
  }

 private:
  Exchange& ra_;
  const char* prefix_;
};

// The hash that libsvn is to lock or unlock, made by `valueOf` from the call's `paths`. It may be empty.
template <class ValueOf>
apr_hash_t* byPath(const Call& call, const LockBase& base, ValueOf valueOf) {
  apr_hash_t* hash = apr_hash_make(call.pool());
  for (const Arg& item : call["paths"].items()) {
    const char* path = item["path"].relpath();
    svn_hash_sets(hash, base.sent(path), valueOf(path, item["value"]));
  }
  return hash;
}

const char* tokenInRepository(const Exchange& ra, const char* path) {
  svn_lock_t* lock = nullptr;
  check(svn_ra_get_lock(ra, &lock, path, ra.pool()));
  return lock ? lock->token : nullptr;
}

}  // namespace

SESSION_OPERATION(raChangeRevProp) {
  const char* name = call["value"].given() ? call["name"].propName() : call["name"].text();
  const svn_string_t* expected = call["oldValue"].bytes();
  svn_revnum_t revision = ra.revision(call["revision"]);
  ra.begin();
  check(svn_ra_change_rev_prop2(ra, revision, name, call["checkOldValue"].flag() ? &expected : nullptr,
                                call["value"].propValue(name), ra.pool()));
}

SESSION_OPERATION(raLock) {
  LockBase base(ra);
  apr_hash_t* revisions = byPath(call, base, [&](const char*, const Arg& revision) {
    auto* number = make<svn_revnum_t>(call.pool());
    *number = revision.revnum();
    return number;
  });
  apr_hash_t* granted = apr_hash_make(ra.pool());
  Callback receiver = [&](const char* sent, svn_boolean_t, const svn_lock_t* lock, svn_error_t* error, apr_pool_t*) {
    const char* path = base.received(sent);
    if (error) return call.addFailure(path, error);
    svn_hash_sets(granted, svn_string_create(path, ra.pool())->data, svn_lock_dup(lock, ra.pool()));
  };
  const char* comment = call["comment"].message();
  ra.begin();
  if (apr_hash_count(revisions) > 0) {
    bool steal = call["stealLock"].flag();
    base.run([&] { return svn_ra_lock(ra, revisions, comment, steal, receiver, &receiver, ra.pool()); });
  }
  json::Array locks;
  for (auto [path, lock] : sorted<svn_lock_t>(granted)) locks.add(json::lock(lock, ra.reposPath(path)));
  call.setResult(locks);
}

SESSION_OPERATION(raUnlock) {
  bool breakLock = call["breakLock"].flag();
  ra.begin();
  LockBase base(ra);
  apr_hash_t* tokens = byPath(call, base, [&](const char* path, const Arg& given) {
    const char* token = given.given() ? given.text() : breakLock ? "" : tokenInRepository(ra, path);
    if (!token) {
      call.addFailure(path, SvnError(SVN_ERR_FS_NO_SUCH_LOCK, std::string("No lock on path '") + path + "'").get());
    }
    return token;
  });
  Callback receiver = [&](const char* path, svn_boolean_t, const svn_lock_t*, svn_error_t* error, apr_pool_t*) {
    if (error) call.addFailure(base.received(path), error);
  };
  if (apr_hash_count(tokens) == 0) return;
  base.run([&] { return svn_ra_unlock(ra, tokens, breakLock, receiver, &receiver, ra.pool()); });
}

SESSION_OPERATION(raGetLock) {
  const char* path = call["path"].relpath();
  svn_lock_t* lock = nullptr;
  check(svn_ra_get_lock(ra, &lock, path, ra.pool()));
  call.setResult(json::lock(lock, ra.reposPath(path)));
}

SESSION_OPERATION(raGetLocks) {
  LockBase base(ra);
  const char* target = base.sent(call["path"].relpath());
  svn_depth_t depth = call["depth"].depth(svn_depth_infinity);
  apr_hash_t* locks = nullptr;
  base.run([&] { return svn_ra_get_locks2(ra, &locks, target, depth, ra.pool()); });
  ra.begin();
  for (auto [path, lock] : sorted<svn_lock_t>(locks)) call.emit(json::lock(lock));
}

}  // namespace svnjs::ra

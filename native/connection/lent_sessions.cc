// Where libsvn_client meets the Lender: the two ways in which it connects, and the requests that differ on a kept
// session. Without stand-ins, it connects anew each time.
#include "core/stand_in.h"

#ifdef CAN_STAND_IN

#include <svn_dirent_uri.h>

#include "connection/lender.h"

using svnjs::Borrower;
using svnjs::check;
using svnjs::Connection;
using svnjs::guard;
using svnjs::Lender;

// libsvn_ra exports it for libsvn_client, but in no public header.
extern "C" svn_error_t* svn_ra__dup_session(svn_ra_session_t** session, svn_ra_session_t* model, const char* url,
                                            apr_pool_t* resultPool, apr_pool_t* scratchPool);

namespace {

Connection* lentAs(const svn_ra_session_t* session) {
  return Lender::current() ? Lender::current()->connectionOf(session) : nullptr;
}

// libsvn moves an svn:// session without telling the server, and then gets the paths of locks wrong. A log with no
// paths is the least that makes it tell.
svn_error_t* prepareForLocks(svn_ra_session_t* session, apr_pool_t* pool) {
  const Connection* connection = lentAs(session);
  if (!connection || connection->isLocal() || connection->isHttp()) return SVN_NO_ERROR;
  auto ignore = [](void*, svn_log_entry_t*, apr_pool_t*) -> svn_error_t* { return SVN_NO_ERROR; };
  svn_error_t* error = svn_ra_get_log2(session, nullptr, 0, 0, 1, FALSE, FALSE, FALSE,
                                       svnjs::makeArray<const char*>(pool), ignore, nullptr, pool);
  if (!svn_error_find_cause(error, SVN_ERR_AUTHZ_UNREADABLE)) return error;
  svn_error_clear(error);
  return SVN_NO_ERROR;
}

}  // namespace

STAND_IN(svn_ra_open5, svn_error_t*, svn_ra_session_t** session, const char** corrected, const char** redirect,
         const char* url, const char* uuid, const svn_ra_callbacks2_t* callbacks, void* baton, apr_hash_t* config,
         apr_pool_t* pool) {
  Lender* lender = Lender::current();
  if (!lender || !lender->lendsTo(*callbacks, url)) {
    return ORIGINAL(svn_ra_open5, svn_ra_version)(session, corrected, redirect, url, uuid, callbacks, baton, config,
                                                  pool);
  }
  *session = nullptr;
  return guard([&] {
    *session = lender->lend(url, uuid, *Borrower::create(callbacks, baton, pool), pool, corrected, redirect);
  });
}

STAND_IN(svn_ra__dup_session, svn_error_t*, svn_ra_session_t** session, svn_ra_session_t* model, const char* url,
         apr_pool_t* resultPool, apr_pool_t* scratchPool) {
  const Connection* connection = lentAs(model);
  if (!connection || (url && !svn_uri_skip_ancestor(connection->reposRoot(), url, scratchPool))) {
    return ORIGINAL(svn_ra__dup_session, svn_ra_version)(session, model, url, resultPool, scratchPool);
  }
  return guard([&] {
    const char* known = nullptr;
    const char* uuid = nullptr;
    check(svn_ra_get_session_url(model, &known, scratchPool));
    check(svn_ra_get_uuid2(model, &uuid, scratchPool));
    // libsvn does not ask an HTTP server about `url`, which may be a directory that is closed to this user.
    *session = Lender::current()->lend(known, uuid, *connection->borrower(), resultPool);
    if (url) check(svn_ra_reparent(*session, url, scratchPool));
  });
}

// Most calls start with this, and so the check of a kept connection costs them nothing.
STAND_IN(svn_ra_get_latest_revnum, svn_error_t*, svn_ra_session_t* session, svn_revnum_t* head, apr_pool_t* pool) {
  *head = Lender::current() ? Lender::current()->checkedHead(session) : SVN_INVALID_REVNUM;
  if (SVN_IS_VALID_REVNUM(*head)) return SVN_NO_ERROR;
  return ORIGINAL(svn_ra_get_latest_revnum, svn_ra_version)(session, head, pool);
}

STAND_IN(svn_ra_get_locks2, svn_error_t*, svn_ra_session_t* session, apr_hash_t** locks, const char* path,
         svn_depth_t depth, apr_pool_t* pool) {
  SVN_ERR(prepareForLocks(session, pool));
  return ORIGINAL(svn_ra_get_locks2, svn_ra_version)(session, locks, path, depth, pool);
}

STAND_IN(svn_ra_lock, svn_error_t*, svn_ra_session_t* session, apr_hash_t* revisions, const char* comment,
         svn_boolean_t steal, svn_ra_lock_callback_t receiver, void* baton, apr_pool_t* pool) {
  SVN_ERR(prepareForLocks(session, pool));
  return ORIGINAL(svn_ra_lock, svn_ra_version)(session, revisions, comment, steal, receiver, baton, pool);
}

STAND_IN(svn_ra_unlock, svn_error_t*, svn_ra_session_t* session, apr_hash_t* tokens, svn_boolean_t breakLock,
         svn_ra_lock_callback_t receiver, void* baton, apr_pool_t* pool) {
  SVN_ERR(prepareForLocks(session, pool));
  return ORIGINAL(svn_ra_unlock, svn_ra_version)(session, tokens, breakLock, receiver, baton, pool);
}

#endif

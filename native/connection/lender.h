#pragma once

#include <exception>
#include <list>

#include "connection/connection_pool.h"

namespace svnjs {

// One call's dealings with its client's pool. While it lives, the sessions that libsvn_client opens on this thread are
// kept connections (lent_sessions.cc), each lent until the APR pool that was to hold it is cleared.
//
// libsvn does not tell which exchange failed. So they go back to the client only when the whole call has succeeded.
class Lender {
 public:
  // `auth` marks the sessions that are this call's.
  Lender(Call& call, const svn_auth_baton_t* auth);
  ~Lender();
  Lender(const Lender&) = delete;
  Lender& operator=(const Lender&) = delete;

  // This thread's, or null.
  static Lender* current();

  bool lendsTo(const svn_ra_callbacks2_t& callbacks, const char* url) const;

  // As svn_ra_open5: a kept session that the server has just answered on, or else a new one.
  svn_ra_session_t* lend(const char* url, const char* uuid, Borrower& borrower, apr_pool_t* pool,
                         const char** corrected = nullptr, const char** redirect = nullptr);

  // A kept connection as it is, for a read that can be made again; null if there is none. It may be dead.
  Connection* lendUnchecked(const char* url, Borrower& borrower, apr_pool_t* pool);
  // A lent connection is closed when it comes back.
  void spoil(const Connection& connection);

  // The connection that is lent as `session`, or null.
  Connection* connectionOf(const svn_ra_session_t* session) const;

  // HEAD, if it was the answer to the check of `session` and nothing has happened since. Else SVN_INVALID_REVNUM.
  svn_revnum_t checkedHead(const svn_ra_session_t* session) const;

 private:
  struct Loan {
    Lender* lender;
    std::unique_ptr<Connection> connection;
    apr_pool_t* pool;
    bool isSpoilt;
  };

  static apr_status_t onReturn(void* loan);
  bool isSound() const;
  std::unique_ptr<Connection> take(const char* url, Borrower& borrower, apr_pool_t* pool);
  bool isFit(Connection& connection, const char* url, const char* uuid, svn_revnum_t& head, apr_pool_t* pool);
  Connection& record(std::unique_ptr<Connection> connection, apr_pool_t* pool);
  apr_off_t activity() const;

  Call& call_;
  const svn_auth_baton_t* const auth_;
  const std::shared_ptr<ConnectionPool> kept_;
  const bool isChange_;
  Lender* const outer_;
  const int exceptionsAtStart_ = std::uncaught_exceptions();
  std::list<Loan> loans_;
  Connections returned_;
  struct {
    const svn_ra_session_t* session = nullptr;
    svn_revnum_t head = SVN_INVALID_REVNUM;
    apr_off_t activity = 0;
  } checked_;
};

}  // namespace svnjs

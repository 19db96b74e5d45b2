#include "connection/lender.h"

#include <apr_strings.h>

#include <cstring>

namespace svnjs {

namespace {

thread_local Lender* currentLender = nullptr;

}  // namespace

Lender::Lender(Call& call, const svn_auth_baton_t* auth)
    : call_(call),
      auth_(auth),
      kept_(call["connections"].resource<ConnectionPool>()),
      isChange_(call["isChange"].flag()),
      outer_(std::exchange(currentLender, this)) {}

Lender::~Lender() {
  currentLender = outer_;
  for (Loan& loan : loans_) apr_pool_cleanup_kill(loan.pool, &loan, onReturn);
  if (!isSound()) return;
  for (std::unique_ptr<Connection>& connection : returned_) {
    // It would hold files of the repository open, which on Windows could then not be deleted.
    if (isChange_ && connection->isLocal()) continue;
    svn_error_clear(guard([&] { kept_->give(std::move(connection)); }));
  }
}

Lender* Lender::current() { return currentLender; }

bool Lender::isSound() const {
  return std::uncaught_exceptions() == exceptionsAtStart_ && !call_.hasStumbled() &&
         succeeded(Call::checkCancelled(&call_));
}

bool Lender::lendsTo(const svn_ra_callbacks2_t& callbacks, const char* url) const {
  // The program's own tunnels are promised to end with their call.
  return callbacks.auth_baton == auth_ && !(call_.wants("openTunnel") && svn_cstring_skip_prefix(url, "svn+"));
}

std::unique_ptr<Connection> Lender::take(const char* url, Borrower& borrower, apr_pool_t* pool) {
  if (!isSound()) returned_.clear();
  for (;;) {
    std::unique_ptr<Connection> connection = takeFor(url, returned_, pool);
    if (!connection) connection = kept_->take(url, pool);
    if (!connection) return nullptr;
    if (connection->hasStrayBytes()) continue;
    connection->lendTo(call_, borrower);
    return connection;
  }
}

// Moves `connection` to `url`, with a request that does no harm if the server has dropped it. Throws if it is broken.
bool Lender::isFit(Connection& connection, const char* url, const char* uuid, svn_revnum_t& head, apr_pool_t* pool) {
  bool isSvn = !connection.isLocal() && !connection.isHttp();
  if (isSvn && !connection.holds(url, pool)) return false;
  check(svn_ra_reparent(connection.session(), url, pool));
  if (isSvn && isChange_) {
    connection.requireSameBirth(pool);
  } else if (!connection.isLocal()) {
    head = connection.head(pool);
  }
  const char* own = nullptr;
  check(svn_ra_get_uuid2(connection.session(), &own, pool));
  return !uuid || std::strcmp(uuid, own) == 0;
}

svn_ra_session_t* Lender::lend(const char* url, const char* uuid, Borrower& borrower, apr_pool_t* pool,
                               const char** corrected, const char** redirect) {
  checked_ = {};
  for (const char** answer : {corrected, redirect}) {
    if (answer) *answer = nullptr;
  }
  Pool scratch(pool);
  if (std::unique_ptr<Connection> connection = take(url, borrower, scratch)) {
    try {
      svn_revnum_t head = SVN_INVALID_REVNUM;
      if (isFit(*connection, url, uuid, head, Pool(connection->pool()))) {
        svn_ra_session_t* session = record(std::move(connection), pool).session();
        checked_ = {session, head, activity()};
        return session;
      }
      connection->takeBack();
      returned_.push_back(std::move(connection));
    } catch (const SvnError&) {
      // If there is more to it than a dropped connection, the new one fails too, and in libsvn's own words.
      check(Call::checkCancelled(&call_));
    }
  }

  auto connection = std::make_unique<Connection>(call_, borrower);
  connection->open(url, uuid, corrected, redirect);
  for (const char** answer : {corrected, redirect}) {
    if (answer) *answer = apr_pstrdup(pool, *answer);
  }
  return connection->session() ? record(std::move(connection), pool).session() : nullptr;
}

Connection* Lender::lendUnchecked(const char* url, Borrower& borrower, apr_pool_t* pool) {
  std::unique_ptr<Connection> connection = take(url, borrower, pool);
  return connection ? &record(std::move(connection), pool) : nullptr;
}

Connection& Lender::record(std::unique_ptr<Connection> connection, apr_pool_t* pool) {
  loans_.push_back({this, std::move(connection), pool, false});
  apr_pool_cleanup_register(pool, &loans_.back(), onReturn, apr_pool_cleanup_null);
  return *loans_.back().connection;
}

apr_status_t Lender::onReturn(void* baton) {
  Loan& loan = *static_cast<Loan*>(baton);
  Lender& lender = *loan.lender;
  lender.checked_ = {};
  loan.connection->takeBack();
  if (!loan.isSpoilt && lender.isSound()) {
    svn_error_clear(guard([&] { lender.returned_.push_back(std::move(loan.connection)); }));
  }
  lender.loans_.remove_if([&](const Loan& other) { return &other == baton; });
  return APR_SUCCESS;
}

void Lender::spoil(const Connection& connection) {
  for (Loan& loan : loans_) loan.isSpoilt = loan.isSpoilt || loan.connection.get() == &connection;
}

Connection* Lender::connectionOf(const svn_ra_session_t* session) const {
  for (const Loan& loan : loans_) {
    if (loan.connection->session() == session) return loan.connection.get();
  }
  return nullptr;
}

// Grows whenever this call talks to a server or to JavaScript, either of which may make a revision.
apr_off_t Lender::activity() const {
  auto sum = static_cast<apr_off_t>(call_.questions());
  for (const Loan& loan : loans_) sum += loan.connection->transferred();
  return sum;
}

svn_revnum_t Lender::checkedHead(const svn_ra_session_t* session) const {
  return session == checked_.session && activity() == checked_.activity ? checked_.head : SVN_INVALID_REVNUM;
}

}  // namespace svnjs

#include "ra/session.h"

#include <apr_strings.h>
#include <svn_config.h>
#include <svn_dirent_uri.h>
#include <svn_hash.h>

#include <algorithm>
#include <tuple>

#include "connection/file_cache.h"
#include "connection/urls.h"
#include "core/workers.h"

namespace svnjs::ra {

namespace {

using Identity = std::tuple<apr_ino_t, apr_time_t>;

// Tells a file:// repository from one that has replaced it, which an open connection would not notice.
Identity identityOf(const std::string& reposRoot, apr_pool_t* parent) {
  if (reposRoot.rfind("file://", 0) != 0) return {};
  Pool pool(parent);
  const char* path = nullptr;
  apr_finfo_t file;
  if (!succeeded(svn_uri_get_dirent_from_file_url(&path, reposRoot.c_str(), pool)) ||
      !succeeded(svn_io_stat(&file, svn_dirent_join(path, "db/uuid", pool), APR_FINFO_INODE | APR_FINFO_CTIME, pool))) {
    return {};
  }
  return {file.inode, file.ctime};
}

bool hasAny(const SvnError& error, std::initializer_list<apr_status_t> codes) {
  return std::any_of(codes.begin(), codes.end(), [&](apr_status_t code) { return error.has(code); });
}

// These are a server's whole answer to a request, and are common enough that each must not cost a connection.
bool isPlainRefusal(const SvnError& error) {
  return hasAny(error, {SVN_ERR_FS_NOT_FOUND, SVN_ERR_FS_NOT_FILE, SVN_ERR_FS_NOT_DIRECTORY,
                        SVN_ERR_FS_NO_SUCH_REVISION, SVN_ERR_UNKNOWN_CAPABILITY});
}

bool isHangUp(const SvnError& error) { return hasAny(error, {SVN_ERR_RA_SVN_CONNECTION_CLOSED, ECONNRESET, EPIPE}); }

// Over HTTP, libsvn fetches an update's files on several connections by default, and so interleaves their edits.
// Ask for one ordered response, and for one file at a time from a server that refuses that.
void preferOrderedEdits(const Context& context) {
  auto* servers = static_cast<svn_config_t*>(svn_hash_gets(context->config, SVN_CONFIG_CATEGORY_SERVERS));
  const char* bulk = nullptr;
  svn_config_get(servers, &bulk, SVN_CONFIG_SECTION_GLOBAL, SVN_CONFIG_OPTION_HTTP_BULK_UPDATES, "yes");
  svn_config_set(servers, SVN_CONFIG_SECTION_GLOBAL, SVN_CONFIG_OPTION_HTTP_BULK_UPDATES, bulk);
  svn_config_set(servers, SVN_CONFIG_SECTION_GLOBAL, SVN_CONFIG_OPTION_HTTP_MAX_CONNECTIONS, "2");
}

bool cancelled(Call& call) { return !succeeded(Call::checkCancelled(&call)); }

}  // namespace

struct Connection {
  explicit Connection(Call& call) : context(call, false) {}

  Context context;
  svn_ra_session_t* session = nullptr;
  Identity identity;
};

Session::Session(std::string url) : url_(std::move(url)) {}

// Closing may wait for a tunnel's process, and this may be the event loop's thread.
Session::~Session() {
  if (!connection_) return;
  svn_error_clear(guard([&] {
    // The channel makes the process wait a moment for this task before it exits.
    auto channel = std::make_shared<Channel>();
    auto close = [channel, connection = std::shared_ptr<Connection>(std::move(connection_))]() mutable {
      connection.reset();
      channel->end(nullptr, nullptr);
    };
    workers::start(std::move(close), channel);
  }));
}

Json Session::state() const {
  std::lock_guard lock(urlMutex_);
  return json::object({{"url", url_}, {"connected", connected_.load()}});
}

void Session::moveTo(const char* url) {
  std::lock_guard lock(urlMutex_);
  url_ = url;
}

void Session::disconnect() {
  connection_.reset();
  connected_ = false;
}

Exchange::Exchange(Call& call, Session& session) : session_(session), pool_(session.connection_->context.pool()) {
  context().attach(call);
}

Exchange::~Exchange() { context().detach(); }

Exchange::operator svn_ra_session_t*() const { return session_.connection_->session; }

Context& Exchange::context() const { return session_.connection_->context; }

void Exchange::connect(Call& call, Session& session) {
  session.connected_ = true;
  session.connection_ = std::make_unique<Connection>(call);
  Connection& connection = *session.connection_;
  Context& context = connection.context;
  apr_pool_t* pool = context.pool();
  const char* url = apr_pstrdup(pool, session.url_.c_str());
  preferOrderedEdits(context);
  dropCacheIfReplaced(url, context, pool);
  connection.session = openFollowingRedirects(context, url);

  const char* reposRoot = nullptr;
  const char* uuid = nullptr;
  // The server may have redirected.
  check(svn_ra_get_session_url(connection.session, &url, pool));
  check(svn_ra_get_repos_root2(connection.session, &reposRoot, pool));
  check(svn_ra_get_uuid2(connection.session, &uuid, pool));
  if (!session.uuid_.empty() && session.uuid_ != uuid) {
    throw SvnError(SVN_ERR_RA_UUID_MISMATCH, "'" + session.url_ + "' is no longer in the repository " + session.uuid_ +
                                                 ", but in " + uuid + ". Open a new session.");
  }
  session.moveTo(url);
  session.reposRoot_ = reposRoot;
  session.uuid_ = uuid;
  connection.identity = identityOf(session.reposRoot_, pool);
}

void Exchange::attempt(Call& call, Session& session, Body body, bool& repeatable) {
  bool reusable = false;
  try {
    if (!session.connection_) connect(call, session);
    Exchange exchange(call, session);
    try {
      body(call, exchange);
    } catch (const SvnError& error) {
      repeatable = repeatable && !exchange.begun_ && isHangUp(error);
      reusable = !exchange.begun_ && !exchange.conversing_ && isPlainRefusal(error);
      throw;
    } catch (const ArgumentError&) {
      reusable = !exchange.begun_ && !exchange.conversing_;
      throw;
    }
  } catch (...) {
    if (!reusable || cancelled(call)) session.disconnect();
    throw;
  }
  if (cancelled(call)) session.disconnect();
}

void Exchange::run(Call& call, Session& session, Body body) {
  if (session.connection_ && session.connection_->identity != identityOf(session.reposRoot_, call.pool())) {
    session.disconnect();
  }
  bool repeatable = session.connection_ != nullptr;
  try {
    attempt(call, session, body, repeatable);
  } catch (const SvnError&) {
    if (!repeatable || cancelled(call)) throw;
    attempt(call, session, body, repeatable);
  }
}

void Exchange::reparent(const char* url) {
  check(svn_ra_reparent(*this, url, pool_));
  session_.moveTo(url);
}

const char* Exchange::reposPath(const char* relpath) const {
  const char* base = reposPathBelow(reposRoot(), url(), pool_) + 1;
  return apr_pstrcat(pool_, "/", svn_relpath_join(base, relpath, pool_), SVN_VA_NULL);
}

const char* Exchange::ownUrl(const Arg& given) const {
  const char* url = given.url();
  Pool scratch(pool());
  if (!svn_uri_skip_ancestor(reposRoot(), url, scratch)) {
    throw SvnError(SVN_ERR_RA_ILLEGAL_URL, std::string("'") + url + "' is not in the repository '" + reposRoot() + "'");
  }
  return url;
}

svn_revnum_t Exchange::latest() const {
  svn_revnum_t latest = SVN_INVALID_REVNUM;
  check(svn_ra_get_latest_revnum(*this, &latest, pool_));
  return latest;
}

svn_revnum_t Exchange::revisionOrHead(const Arg& given) const {
  const svn_opt_revision_t* revision = given.revision(svn_opt_revision_head);
  svn_revnum_t number = SVN_INVALID_REVNUM;
  switch (revision->kind) {
    case svn_opt_revision_head: return number;
    case svn_opt_revision_number: return revision->value.number;
    case svn_opt_revision_date:
      check(svn_ra_get_dated_revision(*this, &number, revision->value.date, pool_));
      return number;
    default: given.refuse(std::string("cannot be '") + given.text() + "', which needs a working copy");
  }
}

svn_revnum_t Exchange::revision(const Arg& given) const {
  svn_revnum_t number = revisionOrHead(given);
  return SVN_IS_VALID_REVNUM(number) ? number : latest();
}

OPERATION(raOpen) {
  auto session = std::make_shared<Session>(call["url"].url());
  Exchange::run(call, *session, [](Call& call, Exchange& ra) {
    call.setResult(json::object({{"url", ra.url()}, {"reposRoot", ra.reposRoot()}, {"uuid", ra.uuid()}}));
  });
  call.keep(session);
}

OPERATION(raState) { call.setResult(call["session"].resource<Session>()->state()); }

OPERATION(raClose) { call["session"].resource<Session>()->disconnect(); }

SESSION_OPERATION(raReparent) { ra.reparent(ra.ownUrl(call["url"])); }

}  // namespace svnjs::ra

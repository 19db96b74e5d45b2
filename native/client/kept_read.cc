#include "client/kept_read.h"

#include <svn_dirent_uri.h>
#include <svn_hash.h>
#include <svn_props.h>

#include <algorithm>
#include <cstring>

#include "connection/urls.h"

namespace svnjs {

namespace {

// Whether the server gave a complete answer, so that the connection is ready for the next question.
bool endedCleanly(const SvnError& error) {
  switch (error.get()->apr_err) {
    case SVN_ERR_CEASE_INVOCATION:
    case SVN_ERR_FS_NOT_FOUND:
    case SVN_ERR_FS_NOT_FILE:
    case SVN_ERR_FS_NO_SUCH_REVISION:
    case SVN_ERR_UNSUPPORTED_FEATURE: return true;
    default: return false;
  }
}

// libsvn_client asks in other ways, which the server may allow, or may refuse in other words.
bool isRefusal(const SvnError& error) {
  apr_status_t code = error.get()->apr_err;
  return SVN_ERROR_IN_CATEGORY(code, SVN_ERR_FS_CATEGORY_START) ||
         SVN_ERROR_IN_CATEGORY(code, SVN_ERR_AUTHZ_CATEGORY_START);
}

bool needsWorkingCopy(const svn_opt_revision_t* revision) {
  svn_opt_revision_kind kind = revision->kind;
  return kind == svn_opt_revision_base || kind == svn_opt_revision_working || kind == svn_opt_revision_committed ||
         kind == svn_opt_revision_previous;
}

}  // namespace

bool KeptRead::attempt(Call& call, const Arg& target, const std::function<void(KeptRead&)>& read) {
  if (!call["connections"].given() || !svn_path_is_url(target.text())) return false;
  if (needsWorkingCopy(call["revision"].revision()) || needsWorkingCopy(call["pegRevision"].revision())) return false;
  // The program's own tunnels end with their call, since an idle one would keep the process alive.
  if (call.wants("openTunnel") && svn_cstring_skip_prefix(target.url(), "svn+")) return false;
  auto connections = call["connections"].resource<ConnectionPool>();
  const char* url = target.url();
  std::unique_ptr<Connection> connection = connections->take(url, call.pool());
  bool reused = connection != nullptr;
  if (reused) {
    connection->context.attach(call);
  } else {
    try {
      connection = std::make_unique<Connection>(call, target);
    } catch (const SvnError& error) {
      if (isRedirect(error)) return false;
      throw;
    }
  }

  bool done = true;
  try {
    KeptRead reader(call, *connection, url);
    read(reader);
  } catch (const SvnError& error) {
    check(Call::checkCancelled(&call));
    if (call.hasOutput() || !(reused || endedCleanly(error) || isRefusal(error))) throw;
    if (!endedCleanly(error)) {
      // If the server has dropped this one, it has probably dropped them all.
      if (!isRefusal(error)) connections->removeAll();
      return false;
    }
    done = false;
  }
  connection->context.detach();
  if (connection->isWhereItWas(call.pool())) connections->give(std::move(connection));
  return done;
}

void KeptRead::giveUp() { throw SvnError(SVN_ERR_CEASE_INVOCATION, "Left to libsvn_client"); }

KeptRead::KeptRead(Call& call, Connection& connection, const char* url)
    : call_(call), connection_(connection), url_(url), pool_(connection.context.pool()) {
  check(svn_ra_reparent(*this, url_, pool_));
}

const char* KeptRead::fspath() const { return reposPathBelow(reposRoot(), url_, pool_); }

svn_revnum_t KeptRead::head() {
  if (SVN_IS_VALID_REVNUM(head_)) return head_;
  check(svn_ra_get_latest_revnum(*this, &head_, pool_));
  // Over HTTP, the answer also says which repository the URL is in.
  if (!connection_.isWhereItWas(pool_)) giveUp();
  connection_.confirm(url_);
  return head_;
}

void KeptRead::confirmRepository(const char* url) {
  if (!connection_.hasConfirmed(url)) head();
}

svn_revnum_t KeptRead::number(const svn_opt_revision_t* revision) {
  svn_revnum_t dated = SVN_INVALID_REVNUM;
  switch (revision->kind) {
    case svn_opt_revision_number: confirmRepository(url_); return revision->value.number;
    case svn_opt_revision_unspecified:
    case svn_opt_revision_head: return head();
    case svn_opt_revision_date:
      confirmRepository(url_);
      check(svn_ra_get_dated_revision(*this, &dated, revision->value.date, pool_));
      return dated;
    default: giveUp();
  }
}

const char* KeptRead::urlIn(svn_revnum_t revision, svn_revnum_t peg) {
  if (revision == peg) return url_;
  // The root never moves, and a server with access rules refuses to trace it.
  if (std::strcmp(url_, reposRoot()) == 0) return std::max(revision, peg) <= head() ? url_ : nullptr;
  apr_hash_t* locations = nullptr;
  check(svn_ra_get_locations(*this, &locations, "", peg, arrayOf(revision, pool_), pool_));
  const auto* path = static_cast<const char*>(apr_hash_get(locations, &revision, sizeof revision));
  return path ? svn_path_url_add_component2(reposRoot(), path + (*path == '/'), pool_) : nullptr;
}

void KeptRead::follow(svn_revnum_t revision) {
  const char* url = urlIn(revision, number(call_["pegRevision"].revision()));
  if (!url) giveUp();
  if (url != url_) check(svn_ra_reparent(*this, url, pool_));
  url_ = url;
}

svn_revnum_t KeptRead::followToRevision() {
  svn_revnum_t revision = number(call_["revision"].revision(call_["pegRevision"].revision()));
  follow(revision);
  return revision;
}

apr_hash_t* regularProps(apr_hash_t* props, apr_pool_t* pool) {
  apr_hash_t* regular = apr_hash_make(pool);
  for (auto [name, value] : sortedEntries(props)) {
    if (svn_property_kind2(name) == svn_prop_regular_kind) svn_hash_sets(regular, name, value);
  }
  return regular;
}

}  // namespace svnjs

#pragma once

#include <svn_ra.h>

#include <functional>

#include "connection/connection_pool.h"

namespace svnjs {

// One read of a URL over a kept connection. libsvn_client connects anew for every call, so the common reads are
// written again on libsvn_ra with this. They need only get success right: for anything else, libsvn_client is asked.
class KeptRead {
 public:
  // Runs `read` if `target` is a URL and the client keeps connections. False means that nothing was output, and
  // that the caller must do the read through libsvn_client. That is also how a dropped connection is made anew.
  static bool attempt(Call& call, const Arg& target, const std::function<void(KeptRead&)>& read);

  // Leaves the read to libsvn_client.
  [[noreturn]] static void giveUp();

  operator svn_ra_session_t*() const { return connection_.session; }
  apr_pool_t* pool() const { return pool_; }
  const char* reposRoot() const { return connection_.reposRoot; }
  // Where the session is: at the target, or where follow() has led.
  const char* url() const { return url_; }
  const char* fspath() const;
  Connection& connection() const { return connection_; }

  // HEAD, which an unspecified revision also means, is asked for once a read.
  svn_revnum_t number(const svn_opt_revision_t* revision);
  svn_revnum_t head();
  // Gives up unless `url`, which is url() or above it, is in the connection's repository. Those two see to it
  // themselves.
  void confirmRepository(const char* url);

  // Moves to where the node at the call's `pegRevision` was in `revision`.
  void follow(svn_revnum_t revision);
  // follow() for the call's `revision`, which it returns.
  svn_revnum_t followToRevision();
  // Where the node that is at url() in `peg` is in `revision`; null if it is nowhere.
  const char* urlIn(svn_revnum_t revision, svn_revnum_t peg);

 private:
  KeptRead(Call& call, Connection& connection, const char* url);

  Call& call_;
  Connection& connection_;
  const char* url_;
  svn_revnum_t head_ = SVN_INVALID_REVNUM;
  // Below the connection's own, as libsvn_ra may hang clean-ups on it.
  Pool pool_;
};

// `props` without the svn:entry:* and svn:wc:* ones that a server adds.
apr_hash_t* regularProps(apr_hash_t* props, apr_pool_t* pool);

}  // namespace svnjs

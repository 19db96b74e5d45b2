#pragma once

#include <svn_repos.h>

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "core/call.h"

namespace svnjs::repos {

// The local path for a local path or a file: URL.
const char* direntOf(const Arg& target, apr_pool_t* pool);

struct OpenTxn {
  svn_fs_txn_t* txn = nullptr;
  svn_fs_root_t* root = nullptr;
};

// An open repository, which belongs to one thread. Synchronous operations are given the one that JavaScript holds,
// as `repository`. The others are given only `reposPath`, and open their own.
class Repository : public Resource {
 public:
  // Opens `reposPath`, or with `create` makes it. Transactions are edited with its `lockTokens`.
  explicit Repository(Call& call);

  // The call's repository. It outlives all that is in the call's pool, whose clean-ups may use it.
  static Repository& of(Call& call);

  operator svn_repos_t*() const { return repos_; }
  svn_fs_t* fs() const { return svn_repos_fs(repos_); }
  const char* path() const { return path_; }
  // A parent for short-lived pools. Nothing is to be allocated in it, since it is never cleared.
  apr_pool_t* parentPool() const { return pool_; }

  svn_revnum_t youngest(apr_pool_t* pool) const;
  // The number of a revision that exists, given in any form; HEAD when not given.
  svn_revnum_t resolve(const Arg& revision, apr_pool_t* pool) const;
  svn_fs_root_t* revisionRoot(svn_revnum_t revision, apr_pool_t* pool) const;

  // Sets whom locks and hooks take for the user, for as long as `pool` lives. Null is nobody.
  void actAs(const char* username, apr_pool_t* pool);

  // Valid until the next call of it. The root is kept between calls: without its cache, each read in a changed
  // directory would parse that directory again.
  OpenTxn txn(const char* name);
  // Makes every other Repository in the process open the last `txn` anew, since what it has cached is now wrong.
  void txnEdited();

 private:
  Pool pool_;
  Pool txnPool_{static_cast<apr_pool_t*>(pool_)};
  const char* path_ = nullptr;
  svn_repos_t* repos_ = nullptr;
  std::vector<std::pair<std::string, std::string>> lockTokens_;
  std::string txnName_;
  OpenTxn txn_;
  std::uint64_t txnEditsSeen_ = 0;
};

}  // namespace svnjs::repos

#pragma once

#include <svn_ra.h>
#include <svn_repos.h>

#include <chrono>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "connection/auth.h"
#include "connection/file_cache.h"
#include "connection/sockets.h"

namespace svnjs {

inline constexpr const char* kClientName = "node-libsvn";

// Whom a session works for, in svn_ra_open5's terms.
struct Borrower {
  // `callbacks` must live as long as `pool`.
  static Borrower* create(const svn_ra_callbacks2_t* callbacks, void* baton, apr_pool_t* pool);

  const svn_ra_callbacks2_t* callbacks;
  void* baton;
  // Over all its sessions.
  apr_off_t transferred;
};

// A session that can outlive its call. It has credentials of its own, and passes every other callback on to whoever
// has borrowed it.
class Connection {
 public:
  using Clock = std::chrono::steady_clock;

  // It is lent, and not yet open.
  Connection(Call& call, Borrower& borrower);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  // As svn_ra_open5. After a redirect it has no session.
  void open(const char* url, const char* uuid = nullptr, const char** corrected = nullptr,
            const char** redirect = nullptr);

  void lendTo(Call& call, Borrower& borrower);
  void takeBack();
  // Null while it is idle.
  Borrower* borrower() const { return borrower_; }

  svn_ra_session_t* session() const { return session_; }
  apr_pool_t* pool() const { return pool_; }
  const char* reposRoot() const { return reposRoot_; }
  bool isLocal() const { return reposPath_ != nullptr; }
  bool isHttp() const { return svn_cstring_skip_prefix(reposRoot_, "http") != nullptr; }
  // The bytes that it has sent and received in its life.
  apr_off_t transferred() const { return transferred_; }

  // Whether it may reach `url`, as far as can be told without the server.
  bool serves(const char* url, apr_pool_t* pool) const;
  bool hasStrayBytes() const { return sockets_.haveUnreadBytes(); }

  // A server may have another repository below this one's URL. Whether it has said that `url` is in this one.
  bool hasConfirmed(const char* url) const { return confirmed_.count(url) > 0; }
  // Over svn://, whether `url` is in this repository. A no may be wrong, and only a new connection can tell.
  bool holds(const char* url, apr_pool_t* pool);

  // These two ask the server, and throw unless the same repository answers.
  svn_revnum_t head(apr_pool_t* pool);
  void requireSameBirth(apr_pool_t* pool);

  // The repository itself, for reading files; null unless this is file://.
  svn_fs_t* filesystem();

  // The SHA-1 that the server last gave with a file's properties, in hex. Only HTTP servers give one.
  std::string announcedSha1;
  // Whether a file's content has ever differed from that.
  bool contentDiffered = false;

  const Clock::time_point openedAt = Clock::now();
  Clock::time_point idleSince;

 private:
  template <auto callback, class... Args>
  static svn_error_t* forward(void* self, Args... args);
  void progress(apr_off_t transferred, apr_off_t total, apr_pool_t* pool);
  void confirm(std::string_view url);
  std::string birth(apr_pool_t* pool) const;

  const std::shared_ptr<ClientState> state_;
  Auth auth_;
  Sockets sockets_;
  svn_ra_callbacks2_t* callbacks_ = nullptr;
  Borrower* borrower_ = nullptr;
  apr_off_t transferred_ = 0;

  svn_ra_session_t* session_ = nullptr;
  const char* reposRoot_ = "";
  std::set<std::string, std::less<>> confirmed_;
  // Only for svn://: the date of r0, the last HEAD, and the top-level names that are known to exist.
  std::string birth_;
  svn_revnum_t head_ = 0;
  std::set<std::string> topNames_;
  // Only for file://.
  const char* reposPath_ = nullptr;
  std::optional<RepositoryIdentity> identity_;
  svn_repos_t* repos_ = nullptr;

  // Last, so that its clean-ups run while the rest is alive.
  Pool pool_;
};

}  // namespace svnjs

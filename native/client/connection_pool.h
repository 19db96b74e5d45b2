#pragma once

#include <svn_ra.h>
#include <svn_repos.h>

#include <chrono>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "client/context.h"
#include "client/file_cache.h"

namespace svnjs {

// An open session with a context of its own, which one call at a time may use.
struct Connection {
  // Connects to the URL `target`, and is attached to `call`.
  Connection(Call& call, const Arg& target);

  // Whether it reaches `url`, and the repository behind it is still the one that it opened.
  bool serves(const char* url, apr_pool_t* pool) const;

  // The repository itself, for reading files; null unless this is file://.
  svn_fs_t* filesystem();

  Context context;
  svn_ra_session_t* session = nullptr;
  const char* reposRoot = nullptr;
  // Only for file://.
  const char* reposPath = nullptr;
  std::optional<RepositoryIdentity> identity;
  svn_repos_t* repos = nullptr;
  const std::chrono::steady_clock::time_point openedAt = std::chrono::steady_clock::now();
  std::chrono::steady_clock::time_point idleSince;
};

// One client's idle connections. A connection that is in use is not in it, so it never limits how many calls run.
class ConnectionPool : public Resource {
 public:
  using Connections = std::vector<std::unique_ptr<Connection>>;

  ConnectionPool(size_t maxSize, std::chrono::milliseconds idleTimeout)
      : maxSize_(maxSize), idleTimeout_(idleTimeout) {}
  ~ConnectionPool() override;
  ConnectionPool(const ConnectionPool&) = delete;
  ConnectionPool& operator=(const ConnectionPool&) = delete;

  // The most recently used connection that reaches `url`, or null.
  std::unique_ptr<Connection> take(const char* url, apr_pool_t* pool);
  // Keeps a connection whose last exchange ended cleanly.
  void give(std::unique_ptr<Connection> connection);

  // These give up connections for the caller to close, since closing a tunnel waits for its process.
  Connections removeExpired();
  Connections removeAll();
  // Keeps none from now on.
  Connections close();

 private:
  Connections removeOldest(size_t count);

  std::mutex mutex_;
  size_t maxSize_;
  const std::chrono::milliseconds idleTimeout_;
  // Oldest first.
  Connections idle_;
};

}  // namespace svnjs

#pragma once

#include <chrono>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "connection/connection.h"

namespace svnjs {

using Connections = std::vector<std::unique_ptr<Connection>>;

// Takes the last of `connections` that reaches `url` out of them. Null if there is none.
std::unique_ptr<Connection> takeFor(const char* url, Connections& connections, apr_pool_t* pool);

// One client's idle connections. A connection that is in use is not in it, so it never limits how many calls run.
class ConnectionPool : public Resource {
 public:
  ConnectionPool(size_t maxSize, std::chrono::milliseconds idleTimeout)
      : maxSize_(maxSize), idleTimeout_(idleTimeout) {}
  ~ConnectionPool() override;
  ConnectionPool(const ConnectionPool&) = delete;
  ConnectionPool& operator=(const ConnectionPool&) = delete;

  // The most recently used connection that reaches `url`, or null.
  std::unique_ptr<Connection> take(const char* url, apr_pool_t* pool);
  // Keeps a connection whose last exchange ended cleanly.
  void give(std::unique_ptr<Connection> connection);

  // How long until the next connection expires, if there is one.
  std::optional<std::chrono::milliseconds> timeToExpiry();

  // These give up connections for the caller to close, since closing a tunnel waits for its process.
  Connections removeExpired();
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

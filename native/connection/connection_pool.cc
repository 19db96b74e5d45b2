#include "connection/connection_pool.h"

#include <algorithm>
#include <atomic>
#include <cstring>

#include "core/workers.h"

namespace svnjs {

namespace {

// Keeps a program that makes a client for each call from running out of file descriptors.
constexpr size_t kMaxIdleInProcess = 128;
std::atomic<size_t> idleInProcess = 0;
// A server may go on using the access rules, or even the repository, that it found when the connection opened.
constexpr auto kMaxAge = std::chrono::seconds(30);

void closeOnWorker(Connections connections) {
  if (connections.empty()) return;
  auto shared = std::make_shared<Connections>(std::move(connections));
  // With no thread to be had, they close here.
  svn_error_clear(guard([&] { workers::start([shared] { shared->clear(); }); }));
}

}  // namespace

std::unique_ptr<Connection> takeFor(const char* url, Connections& connections, apr_pool_t* pool) {
  auto found = connections.rend();
  for (auto each = connections.rbegin(); each != connections.rend(); ++each) {
    // Of two repositories above the URL, it is in the inner one.
    bool inner = found == connections.rend() || std::strlen((*each)->reposRoot()) > std::strlen((*found)->reposRoot());
    if (inner && (*each)->serves(url, pool)) found = each;
  }
  if (found == connections.rend()) return nullptr;
  std::unique_ptr<Connection> connection = std::move(*found);
  connections.erase(std::next(found).base());
  return connection;
}

ConnectionPool::~ConnectionPool() { closeOnWorker(close()); }

std::unique_ptr<Connection> ConnectionPool::take(const char* url, apr_pool_t* pool) {
  closeOnWorker(removeExpired());
  std::lock_guard lock(mutex_);
  std::unique_ptr<Connection> connection = takeFor(url, idle_, pool);
  if (connection) --idleInProcess;
  return connection;
}

void ConnectionPool::give(std::unique_ptr<Connection> connection) {
  connection->idleSince = std::chrono::steady_clock::now();
  if (connection->idleSince - connection->openedAt > kMaxAge) return;
  std::lock_guard lock(mutex_);
  idle_.push_back(std::move(connection));
  if (++idleInProcess > kMaxIdleInProcess || idle_.size() > maxSize_) closeOnWorker(removeOldest(1));
}

std::optional<std::chrono::milliseconds> ConnectionPool::timeToExpiry() {
  std::lock_guard lock(mutex_);
  if (idle_.empty()) return std::nullopt;
  auto left = idle_.front()->idleSince + idleTimeout_ - std::chrono::steady_clock::now();
  return std::max(std::chrono::ceil<std::chrono::milliseconds>(left), std::chrono::milliseconds(0));
}

Connections ConnectionPool::removeExpired() {
  std::lock_guard lock(mutex_);
  auto limit = std::chrono::steady_clock::now() - idleTimeout_;
  return removeOldest(
      std::count_if(idle_.begin(), idle_.end(), [&](const auto& idle) { return idle->idleSince <= limit; }));
}

Connections ConnectionPool::close() {
  std::lock_guard lock(mutex_);
  maxSize_ = 0;
  return removeOldest(idle_.size());
}

Connections ConnectionPool::removeOldest(size_t count) {
  auto end = idle_.begin() + static_cast<std::ptrdiff_t>(count);
  Connections removed(std::make_move_iterator(idle_.begin()), std::make_move_iterator(end));
  idle_.erase(idle_.begin(), end);
  idleInProcess -= count;
  return removed;
}

OPERATION(createConnectionPool) {
  call.keep(std::make_shared<ConnectionPool>(call["maxSize"].integer(),
                                             std::chrono::milliseconds(call["idleTimeout"].integer())));
}

OPERATION(closeIdleConnections) {
  auto connections = call["connections"].resource<ConnectionPool>();
  closeOnWorker(connections->removeExpired());
  if (auto left = connections->timeToExpiry()) call.setResult(json::number(left->count()));
}

OPERATION(closeConnectionPool) { call["connections"].resource<ConnectionPool>()->close(); }

}  // namespace svnjs

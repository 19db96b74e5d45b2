#include "client/connection_pool.h"

#include <svn_dirent_uri.h>

#include <algorithm>
#include <atomic>
#include <cstring>

#include "core/filesystem.h"
#include "core/workers.h"

namespace svnjs {

namespace {

// Keeps a program that makes a client for each call from running out of file descriptors.
constexpr size_t kMaxIdleInProcess = 128;
std::atomic<size_t> idleInProcess = 0;
// A server may go on using the access rules, or even the repository, that it found when the connection opened.
constexpr auto kMaxAge = std::chrono::seconds(30);

void closeOnWorker(ConnectionPool::Connections connections) {
  if (connections.empty()) return;
  auto shared = std::make_shared<ConnectionPool::Connections>(std::move(connections));
  // With no thread to be had, they close here.
  svn_error_clear(guard([&] { workers::start([shared] { shared->clear(); }); }));
}

}  // namespace

Connection::Connection(Call& call, const Arg& target) : context(call) {
  apr_pool_t* pool = context.pool();
  check(svn_client_open_ra_session2(&session, target.url(), nullptr, context, pool, call.pool()));
  check(svn_ra_get_repos_root2(session, &reposRoot, pool));
  if (std::strncmp(reposRoot, "file:", 5) == 0) {
    check(svn_uri_get_dirent_from_file_url(&reposPath, reposRoot, pool));
    identity = identityOf(reposPath, call.pool());
  }
}

bool Connection::serves(const char* url, apr_pool_t* pool) const {
  return svn_uri_skip_ancestor(reposRoot, url, pool) &&
         (!reposPath || (identity && identity == identityOf(reposPath, pool)));
}

svn_fs_t* Connection::filesystem() {
  if (!reposPath) return nullptr;
  if (!repos) {
    apr_hash_t* config = apr_hash_make(context.pool());
    tuneForSingleReads(config);
    check(svn_repos_open3(&repos, reposPath, config, context.pool(), Pool(context.pool())));
    ignoreWarnings(svn_repos_fs(repos));
  }
  return svn_repos_fs(repos);
}

ConnectionPool::~ConnectionPool() { closeOnWorker(removeAll()); }

std::unique_ptr<Connection> ConnectionPool::take(const char* url, apr_pool_t* pool) {
  closeOnWorker(removeExpired());
  std::lock_guard lock(mutex_);
  auto found = std::find_if(idle_.rbegin(), idle_.rend(), [&](const auto& idle) { return idle->serves(url, pool); });
  if (found == idle_.rend()) return nullptr;
  std::unique_ptr<Connection> connection = std::move(*found);
  idle_.erase(std::next(found).base());
  --idleInProcess;
  return connection;
}

void ConnectionPool::give(std::unique_ptr<Connection> connection) {
  connection->idleSince = std::chrono::steady_clock::now();
  if (connection->idleSince - connection->openedAt > kMaxAge) return;
  std::lock_guard lock(mutex_);
  idle_.push_back(std::move(connection));
  if (++idleInProcess > kMaxIdleInProcess || idle_.size() > maxSize_) closeOnWorker(removeOldest(1));
}

ConnectionPool::Connections ConnectionPool::removeExpired() {
  std::lock_guard lock(mutex_);
  auto limit = std::chrono::steady_clock::now() - idleTimeout_;
  return removeOldest(
      std::count_if(idle_.begin(), idle_.end(), [&](const auto& idle) { return idle->idleSince <= limit; }));
}

ConnectionPool::Connections ConnectionPool::removeAll() {
  std::lock_guard lock(mutex_);
  return removeOldest(idle_.size());
}

ConnectionPool::Connections ConnectionPool::close() {
  std::lock_guard lock(mutex_);
  maxSize_ = 0;
  return removeOldest(idle_.size());
}

ConnectionPool::Connections ConnectionPool::removeOldest(size_t count) {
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

OPERATION(closeIdleConnections) { closeOnWorker(call["connections"].resource<ConnectionPool>()->removeExpired()); }

OPERATION(closeConnectionPool) { call["connections"].resource<ConnectionPool>()->close(); }

}  // namespace svnjs

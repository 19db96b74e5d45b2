#include "connection/sockets.h"

#include <apr_portable.h>
#include <apr_version.h>

#ifndef _WIN32
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/ioctl.h>
#endif

#include <algorithm>

#include "core/error.h"
#include "core/pool.h"
#include "core/stand_in.h"

namespace svnjs {

namespace {

constexpr const char* kKey = "node-libsvn-sockets";

}  // namespace

bool hasUnreadBytes(apr_socket_t* socket) {
  apr_os_sock_t descriptor{};
  if (apr_os_sock_get(&descriptor, socket) != APR_SUCCESS) return false;
#ifdef _WIN32
  u_long count = 0;
  return ioctlsocket(descriptor, FIONREAD, &count) == 0 && count > 0;
#else
  int count = 0;
  return ioctl(descriptor, FIONREAD, &count) == 0 && count > 0;
#endif
}

void Sockets::watch(apr_pool_t* pool) { apr_pool_userdata_setn(this, kKey, nullptr, pool); }

void Sockets::adopt(apr_socket_t* socket) {
  apr_pool_t* own = apr_socket_pool_get(socket);
  void* watcher = nullptr;
  for (apr_pool_t* pool = own; pool && !watcher; pool = apr_pool_parent_get(pool)) {
    apr_pool_userdata_get(&watcher, kKey, pool);
  }
  if (!watcher) return;
  struct Entry {
    Sockets* watcher;
    apr_socket_t* socket;
  };
  auto* entry = make<Entry>(own);
  *entry = {static_cast<Sockets*>(watcher), socket};
  entry->watcher->sockets_.insert(socket);
  auto forget = [](void* baton) -> apr_status_t {
    static_cast<Entry*>(baton)->watcher->sockets_.erase(static_cast<Entry*>(baton)->socket);
    return APR_SUCCESS;
  };
  apr_pool_cleanup_register(own, entry, forget, apr_pool_cleanup_null);
}

bool Sockets::haveUnreadBytes() const { return std::any_of(sockets_.begin(), sockets_.end(), hasUnreadBytes); }

}  // namespace svnjs

#ifdef CAN_STAND_IN

// Over svn://, each side writes a long message in pieces, and TCP holds the last one back until the others are
// acknowledged, which the receiver puts off for 40 ms. These two end that wait for our messages, and for the server's.

STAND_IN(apr_socket_connect, apr_status_t, apr_socket_t* socket, apr_sockaddr_t* address) {
  svn_error_clear(svnjs::guard([&] { svnjs::Sockets::adopt(socket); }));
  apr_socket_opt_set(socket, APR_TCP_NODELAY, 1);
  return ORIGINAL(apr_socket_connect, apr_version)(socket, address);
}

#ifdef TCP_QUICKACK

STAND_IN(apr_socket_recv, apr_status_t, apr_socket_t* socket, char* buffer, apr_size_t* length) {
  apr_interval_time_t timeout = 0;
  apr_os_sock_t descriptor{};
  apr_socket_timeout_get(socket, &timeout);
  // Only svn:// waits in a read. Linux forgets the option whenever it sees fit.
  if (timeout < 0 && apr_os_sock_get(&descriptor, socket) == APR_SUCCESS) {
    int on = 1;
    setsockopt(descriptor, IPPROTO_TCP, TCP_QUICKACK, &on, sizeof on);
  }
  return ORIGINAL(apr_socket_recv, apr_version)(socket, buffer, length);
}

#endif
#endif

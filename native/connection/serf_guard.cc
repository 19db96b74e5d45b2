// Guards against two faults of serf 1.3, libsvn's HTTP library:
//
// - It reads a socket before it writes to it. If something has arrived before the request was written, it calls
//   through a null pointer. A proxy's 408 on an idle connection does that, and so does a server that speaks first.
// - When a server hangs up during the TLS handshake, it connects again, for ever.
//
// No callback sees either coming, so the addon stands in for the APR function that tells serf what its sockets are
// ready for.
#include "core/stand_in.h"

#ifdef CAN_STAND_IN

#include <apr_poll.h>

#include "connection/sockets.h"
#include "core/pool.h"

namespace {

constexpr int kMaxHangUps = 10;
// SERF_ERROR_ABORTED_CONNECTION, which it gives when the same happens without TLS.
constexpr apr_status_t kAbortedConnection = 120108;

struct SocketState {
  bool hasSpoken;
  bool wroteFirst;
};

SocketState& stateOf(apr_socket_t* socket) {
  constexpr const char* kKey = "node-libsvn";
  void* state = nullptr;
  apr_socket_data_get(&state, kKey, socket);
  if (!state) {
    state = svnjs::make<SocketState>(apr_socket_pool_get(socket));
    apr_socket_data_set(socket, state, kKey, nullptr);
  }
  return *static_cast<SocketState*>(state);
}

bool has(const apr_pollfd_t& event, apr_int16_t flag) { return (event.rtnevents & flag) != 0; }

// Notes whether the server has spoken. True if it is the last of too many in a row to hang up without a word.
bool isOneHangUpTooMany(const apr_pollfd_t& event, SocketState& state) {
  thread_local int hangUps = 0;
  if (!has(event, APR_POLLIN) || state.hasSpoken) return false;
  if (svnjs::hasUnreadBytes(event.desc.s)) {
    state.hasSpoken = true;
    hangUps = 0;
    return false;
  }
  // serf reports an error, such as a refused connection, by itself.
  if (has(event, APR_POLLERR)) return false;
  hangUps = (hangUps + 1) % kMaxHangUps;
  return hangUps == 0;
}

// Keeps the reading for the next poll, so that to serf the data comes a moment after the request was written. Even
// the end of the stream waits, as serf may hold bytes that came with the last response.
void writeFirst(apr_pollfd_t& event, SocketState& state) {
  // A failed write has taken the error, and serf would crash on another.
  bool writeFailed = has(event, APR_POLLHUP) && !has(event, APR_POLLERR);
  state.wroteFirst =
      !state.wroteFirst && state.hasSpoken && !writeFailed && has(event, APR_POLLIN) && has(event, APR_POLLOUT);
  if (state.wroteFirst) event.rtnevents = APR_POLLOUT;
}

}  // namespace

STAND_IN(apr_pollset_poll, apr_status_t, apr_pollset_t* pollset, apr_interval_time_t timeout, apr_int32_t* num,
         const apr_pollfd_t** descriptors) {
  apr_status_t status = ORIGINAL(apr_pollset_poll, apr_pollset_create)(pollset, timeout, num, descriptors);
  for (apr_int32_t i = 0; status == APR_SUCCESS && i < *num; ++i) {
    // APR fills its array anew at each poll.
    auto& event = const_cast<apr_pollfd_t&>((*descriptors)[i]);
    if (event.desc_type != APR_POLL_SOCKET) continue;
    SocketState& state = stateOf(event.desc.s);
    if (isOneHangUpTooMany(event, state)) return kAbortedConnection;
    writeFirst(event, state);
  }
  return status;
}

#endif

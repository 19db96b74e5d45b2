#pragma once

#include <svn_ra.h>

#include <atomic>
#include <memory>
#include <mutex>
#include <string>

#include "connection/context.h"
#include "core/call.h"

namespace svnjs::ra {

struct Connection;

// What an RaSession keeps between calls. lib/ra/core.ts lets only one call use it at a time.
class Session : public Resource {
 public:
  explicit Session(std::string url);
  ~Session() override;
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  // For any thread: its URL, and whether it has a connection, in use or not.
  Json state() const;
  // May block.
  void disconnect();

 private:
  friend class Exchange;

  void moveTo(const char* url);

  mutable std::mutex urlMutex_;
  std::string url_;
  std::string reposRoot_;
  std::string uuid_;
  std::unique_ptr<Connection> connection_;
  std::atomic<bool> connected_ = false;
};

// One call's use of a session's connection, which stands for the svn_ra_session_t.
class Exchange {
 public:
  using Body = void (*)(Call&, Exchange&);

  // Connects if need be, and runs `body`. The connection is kept only if it is known to be between two requests.
  // If the server has closed it since the last call, `body` is repeated on a new one.
  static void run(Call& call, Session& session, Body body);

  ~Exchange();
  Exchange(const Exchange&) = delete;
  Exchange& operator=(const Exchange&) = delete;

  operator svn_ra_session_t*() const;
  Context& context() const;
  // Freed before the connection is, since libsvn leaves clean-ups in it that use the connection.
  apr_pool_t* pool() const { return pool_; }

  // Call before JavaScript or the repository first sees an effect. From then on a failure is not repeated, and
  // drops the connection.
  void begin() { begun_ = true; }
  // For a request whose answer is a conversation: any failure drops the connection.
  void converse() { conversing_ = true; }

  const char* url() const { return session_.url_.c_str(); }
  const char* reposRoot() const { return session_.reposRoot_.c_str(); }
  const char* uuid() const { return session_.uuid_.c_str(); }
  void reparent(const char* url);
  // A path below the session's URL, from the repository root and with a leading slash.
  const char* reposPath(const char* relpath) const;
  // Refuses a URL of another repository.
  const char* ownUrl(const Arg& url) const;

  svn_revnum_t latest() const;
  // SVN_INVALID_REVNUM for HEAD, or when not given, which saves a round trip.
  svn_revnum_t revisionOrHead(const Arg& revision) const;
  // Always a number; the latest when not given.
  svn_revnum_t revision(const Arg& revision) const;

 private:
  Exchange(Call& call, Session& session);
  static void connect(Call& call, Session& session);
  static void attempt(Call& call, Session& session, Body body, bool& repeatable);

  Session& session_;
  bool begun_ = false;
  bool conversing_ = false;
  Pool pool_;
};

// Defines an operation on the `session` of its call. The body sees `call` and `ra`.
#define SESSION_OPERATION(name)                                                              \
  static void name##Body(Call& call, Exchange& ra);                                          \
  OPERATION(name) { Exchange::run(call, *call["session"].resource<Session>(), name##Body); } \
  static void name##Body(Call& call, Exchange& ra)

}  // namespace svnjs::ra

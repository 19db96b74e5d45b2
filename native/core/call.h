#pragma once

#include <svn_io.h>
#include <svn_types.h>

#include <functional>
#include <memory>
#include <string_view>

#include "core/arg.h"
#include "core/callback.h"
#include "core/channel.h"
#include "core/error.h"
#include "core/json.h"
#include "core/pool.h"
#include "core/records.h"

namespace svnjs {

// One running operation's view of the world: its arguments, its pool, and its ways to reach JavaScript.
class Call {
 public:
  using Operation = void (*)(Call&);

  // Runs `operation` on this thread, frees its pool and then ends `channel`.
  static void run(Operation operation, Value args, Channel& channel) noexcept;

  Arg operator[](const char* name) const { return Arg(args_, "arguments", pool_, &observer_)[name]; }
  apr_pool_t* pool() const { return pool_; }
  void observeTargets(Arg::Observer observer) { observer_ = std::move(observer); }

  // Streamed output. Each waits while the reader is behind.
  void emit(const Json& record) {
    hasOutput_ = true;
    channel_.addRecord(record);
  }
  void write(std::string_view bytes) {
    hasOutput_ = true;
    channel_.addBytes(bytes);
  }
  svn_stream_t* output();
  bool hasOutput() const { return hasOutput_; }
  // Takes back all that was written, which is possible only if the caller sees nothing before the end.
  bool canRetract() const { return wants("retract"); }
  void retract() {
    if (hasOutput_) ask("retract");
    hasOutput_ = false;
  }

  void setResult(Json result) { result_ = std::move(result); }
  // Hands `resource` to JavaScript, if the operation succeeds.
  void keep(std::shared_ptr<Resource> resource) { resource_ = std::move(resource); }
  // Records what failed while the rest goes on. The call then rejects, with its result on the error.
  void addFailure(const char* path, const svn_error_t* error);
  // For an operation that starts over.
  void forgetFailures() { failures_ = {}; }
  // Whether anything has failed, forgotten or not.
  bool hasStumbled() const { return hasStumbled_; }

  // Whether the request has a callback of this name.
  bool wants(const char* callback) const;
  // Calls a callback of the request and waits for its answer. Throws SVN_ERR_CANCELLED if it throws.
  Value ask(const char* callback, const Json& argument = nullptr);
  // How many times it has asked.
  size_t questions() const { return questions_; }
  // A stream of the Buffers that `callback` answers with, up to a null.
  svn_stream_t* input(const char* callback, const Json& argument, apr_pool_t* pool);

  // An svn_cancel_func_t, whose baton is the Call.
  static svn_error_t* checkCancelled(void* call);

  // From here on, a failure leaves it unknown whether the commit landed, unless `isRefusal` finds proof in its error.
  using RefusalTest = std::function<bool(const svn_error_t*)>;
  void markCommitting(RefusalTest isRefusal) { isRefusal_ = std::move(isRefusal); }
  // From here on, nothing cancels the call.
  void markLanded() { channel_.markLanded(); }
  bool landed() const { return channel_.landed(); }

 private:
  Call(Value args, Channel& channel) : args_(std::move(args)), channel_(channel) {}
  Json perform(Operation operation);

  const Value args_;
  Channel& channel_;
  Arg::Observer observer_;
  Json result_;
  json::Array failures_;
  std::shared_ptr<Resource> resource_;
  bool hasOutput_ = false;
  bool hasStumbled_ = false;
  size_t questions_ = 0;
  RefusalTest isRefusal_;
  // Last, so that its clean-ups run while the rest is alive.
  Pool pool_;
};

// Null when there is no operation of this name.
Call::Operation findOperation(std::string_view name);
bool registerOperation(const char* name, Call::Operation operation) noexcept;

// Defines what the TypeScript layer runs as `operation: 'name'`. The body sees `call`.
#define OPERATION(name)                                                                            \
  static void name##Operation(Call& call);                                                         \
  [[maybe_unused]] static const bool name##Registered = registerOperation(#name, name##Operation); \
  static void name##Operation(Call& call)

}  // namespace svnjs

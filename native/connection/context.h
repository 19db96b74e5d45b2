#pragma once

#include <svn_client.h>
#include <svn_config.h>
#include <svn_path.h>

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "connection/auth.h"
#include "connection/lender.h"
#include "connection/notification.h"
#include "connection/state.h"
#include "core/call.h"

namespace svnjs {

// An svn_client_ctx_t whose callbacks reach the JavaScript of a call. Each call has its own, since a long-lived
// working-copy context goes stale. Pass its pool() to libsvn, so that sessions close while their callbacks are alive.
class Context {
 public:
  // For the `client` of `call`, and attached to it. Its sessions are the client's kept ones.
  explicit Context(Call& call) : Context(call, true) {}
  // One that outlives its call cannot borrow.
  Context(Call& call, bool borrows);
  ~Context();
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  operator svn_client_ctx_t*() const { return ctx_; }
  svn_client_ctx_t* operator->() const { return ctx_; }
  apr_pool_t* pool() const { return pool_; }
  // Null if it connects anew each time.
  Lender* lender() { return lender_ ? &*lender_ : nullptr; }

  // A context that outlives its call is detached after each call and attached to the next.
  void attach(Call& call);
  void detach();
  // Throws when detached.
  Call& call() const { return auth_.call(); }

  // The `config` file's settings. libsvn leaves some of them for the svn command to apply.
  svn_config_t* config() const;
  bool configured(const char* section, const char* option, bool fallback = false) const;
  // For the calls that add files, which are the only ones that a bad mime-types-file should fail.
  void readMimeTypes();

  // Closes their databases, and forgets where they are: before one is deleted, and after one may have been.
  void closeWorkingCopies();

  // Lets the operation see each notification, before `onNotify` does.
  void observe(std::function<void(const svn_wc_notify_t&)> observer) { observer_ = std::move(observer); }

  // A commit is under way. Its abort_edit is a request like any other, so if every check saw the cancellation, an
  // HTTP server would be left with the transaction. From now on, the first check that sees it calls allowCleanUp.
  void expectCleanUp() { expectsCleanUp_ = true; }
  // Hides the cancellation for a moment.
  void allowCleanUp();

 private:
  svn_error_t* checkCancelled();
  void notify(svn_wc_notify_t notification, apr_pool_t* pool);
  const char* reposPathOf(const char* target, apr_pool_t* pool);
  void progress(apr_off_t transferred, apr_off_t total);
  void reportProgress();

  const std::shared_ptr<ClientState> state_;
  Auth auth_;
  Call* call_ = nullptr;
  svn_client_ctx_t* ctx_ = nullptr;
  std::function<void(const svn_wc_notify_t&)> observer_;
  const char* lastReposRoot_ = nullptr;
  bool expectsCleanUp_ = false;
  std::chrono::steady_clock::time_point cleanUpEnds_;
  struct {
    // libsvn counts for the context's whole life, but each call starts from zero.
    apr_off_t before = 0;
    apr_off_t transferred = 0;
    apr_off_t total = -1;
    apr_off_t reported = 0;
    std::chrono::steady_clock::time_point reportedAt;
  } progress_;
  std::optional<Lender> lender_;
  // Last, so that its clean-ups run while the rest is alive.
  Pool pool_;
};

// The parts of a context, each in a file of its own. Their baton is the Context.
svn_error_t* getLogMessage(const char** message, const char** file, const apr_array_header_t* items, void* context,
                           apr_pool_t* pool);
void useCallersTunnels(Context& context);

// What svn takes for a revision that was left out: HEAD for a URL, else the working file.
inline svn_opt_revision_kind headOrWorking(const char* target) {
  return svn_path_is_url(target) ? svn_opt_revision_head : svn_opt_revision_working;
}

}  // namespace svnjs

#include "connection/context.h"

#include <svn_config.h>
#include <svn_dirent_uri.h>
#include <svn_hash.h>

#include "connection/file_cache.h"
#include "connection/urls.h"
#include "connection/verdict.h"

namespace svnjs {

namespace {

// libsvn reports every read and write. A trip to JavaScript for each would slow the transfer.
constexpr apr_off_t kProgressStep = apr_off_t{64} * 1024;
constexpr auto kProgressInterval = std::chrono::milliseconds(50);

constexpr auto kCleanUpTime = std::chrono::seconds(2);

}  // namespace

Context::Context(Call& call, bool borrows) : state_(call["client"].resource<ClientState>()), auth_(*state_) {
  check(svn_client_create_context2(&ctx_, state_->config(pool_), pool_));
  ctx_->client_name = kClientName;
  ctx_->auth_baton = auth_.open(ctx_->config, pool_);
  if (borrows && call["connections"].given()) lender_.emplace(call, ctx_->auth_baton);

  ctx_->cancel_baton = ctx_->notify_baton2 = ctx_->progress_baton = ctx_->log_msg_baton3 = this;
  ctx_->cancel_func = [](void* self) { return static_cast<Context*>(self)->checkCancelled(); };
  // These two cannot fail. When their callback throws, the call is cancelled, which libsvn sees at its next check.
  ctx_->notify_func2 = [](void* self, const svn_wc_notify_t* notification, apr_pool_t* pool) {
    svn_error_clear(guard([&] { static_cast<Context*>(self)->notify(*notification, pool); }));
  };
  ctx_->progress_func = [](apr_off_t transferred, apr_off_t total, void* self, apr_pool_t*) {
    svn_error_clear(guard([&] { static_cast<Context*>(self)->progress(transferred, total); }));
  };
  ctx_->log_msg_func3 = getLogMessage;
  if (call.wants("openTunnel")) useCallersTunnels(*this);
  attach(call);
}

Context::~Context() { detach(); }

void Context::attach(Call& call) {
  call_ = &call;
  auth_.attach(&call);
  progress_.before = progress_.transferred;
  call.observeTargets([this, first = true](const char* target) mutable {
    // One look at a working copy is enough, and each costs a query.
    if (std::exchange(first, false) || svn_path_is_url(target)) dropCacheIfReplaced(target, ctx_, pool_);
  });
}

void Context::detach() {
  if (!call_) return;
  svn_error_clear(guard([&] { reportProgress(); }));
  call_->observeTargets(nullptr);
  call_ = nullptr;
  auth_.attach(nullptr);
  observer_ = nullptr;
}

svn_config_t* Context::config() const {
  return static_cast<svn_config_t*>(svn_hash_gets(ctx_->config, SVN_CONFIG_CATEGORY_CONFIG));
}

bool Context::configured(const char* section, const char* option, bool fallback) const {
  svn_boolean_t value = FALSE;
  check(svn_config_get_bool(config(), &value, section, option, fallback));
  return value;
}

void Context::readMimeTypes() {
  const char* file = nullptr;
  svn_config_get(config(), &file, SVN_CONFIG_SECTION_MISCELLANY, SVN_CONFIG_OPTION_MIMETYPES_FILE, nullptr);
  if (file && *file) check(svn_io_parse_mimetypes_file(&ctx_->mimetypes_map, file, pool_));
}

void Context::closeWorkingCopies() {
  check(svn_wc_context_destroy(ctx_->wc_ctx));
  check(svn_wc_context_create(&ctx_->wc_ctx, config(), pool_, pool_));
}

void Context::allowCleanUp() {
  expectsCleanUp_ = false;
  cleanUpEnds_ = std::chrono::steady_clock::now() + kCleanUpTime;
}

svn_error_t* Context::checkCancelled() {
  svn_error_t* error = call_ ? Call::checkCancelled(call_) : SVN_NO_ERROR;
  if (error && std::chrono::steady_clock::now() < cleanUpEnds_) {
    svn_error_clear(error);
    return SVN_NO_ERROR;
  }
  if (error && expectsCleanUp_) allowCleanUp();
  return error;
}

const char* Context::reposPathOf(const char* target, apr_pool_t* pool) {
  const char* url = nullptr;
  check(svn_client_url_from_path2(&url, target, ctx_, pool, pool));
  if (!lastReposRoot_ || !svn_uri_skip_ancestor(lastReposRoot_, url, pool)) {
    check(svn_client_get_repos_root(&lastReposRoot_, nullptr, target, ctx_, pool_, Pool(pool)));
  }
  return reposPathBelow(lastReposRoot_, url, pool);
}

void Context::notify(svn_wc_notify_t notification, apr_pool_t* pool) {
  // Over HTTP, libsvn gives a new lock's path from wherever it connected, not from the root.
  if (notification.action == svn_wc_notify_locked && notification.lock && notification.lock->path[0] != '/') {
    svn_lock_t* lock = svn_lock_dup(notification.lock, pool);
    svn_error_clear(guard([&] { lock->path = reposPathOf(subjectOf(notification), pool); }));
    notification.lock = lock;
  }
  switch (notification.action) {
    case svn_wc_notify_commit_finalizing: awaitVerdict(call(), notification.url); break;
    // libsvn only notifies these, and then succeeds.
    case svn_wc_notify_failed_external:
    case svn_wc_notify_failed_lock:
    case svn_wc_notify_failed_unlock:
      if (notification.err) call().addFailure(subjectOf(notification), notification.err);
      break;
    default: break;
  }
  if (observer_) observer_(notification);
  if (call().wants("onNotify")) call().ask("onNotify", json::notification(notification));
}

void Context::progress(apr_off_t transferred, apr_off_t total) {
  progress_.transferred = transferred;
  progress_.total = total;
  if (transferred - progress_.reported >= kProgressStep ||
      std::chrono::steady_clock::now() - progress_.reportedAt >= kProgressInterval) {
    reportProgress();
  }
}

void Context::reportProgress() {
  if (progress_.transferred == progress_.reported) return;
  progress_.reported = progress_.transferred;
  progress_.reportedAt = std::chrono::steady_clock::now();
  if (!call().wants("onProgress")) return;
  call().ask("onProgress", json::object({{"transferred", json::number(progress_.transferred - progress_.before)},
                                         {"total", json::size(progress_.total)}}));
}

}  // namespace svnjs

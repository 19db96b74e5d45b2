#include "client/outcome.h"

#include <svn_dirent_uri.h>
#include <svn_path.h>

namespace svnjs {

namespace {

std::string quoted(const char* target, apr_pool_t* pool) {
  return std::string("'") + (svn_path_is_url(target) ? target : svn_dirent_local_style(target, pool)) + "'";
}

bool isSkip(const svn_wc_notify_t& event) {
  switch (event.action) {
    case svn_wc_notify_skip:
    case svn_wc_notify_skip_conflicted:
    case svn_wc_notify_update_skip_obstruction:
    case svn_wc_notify_update_skip_working_only:
    case svn_wc_notify_update_skip_access_denied: return true;
    default: return false;
  }
}

}  // namespace

bool isConflict(const svn_wc_notify_t& event) {
  return event.action == svn_wc_notify_tree_conflict || event.content_state == svn_wc_notify_state_conflicted ||
         event.prop_state == svn_wc_notify_state_conflicted;
}

Outcome::Outcome(Context& context) : context_(context) {
  context.observe([this](const svn_wc_notify_t& event) {
    if (isSkip(event)) {
      skipped_.insert(subjectOf(event));
    } else if (isConflict(event)) {
      conflicts_.insert(subjectOf(event));
    }
  });
}

bool Outcome::stillConflicted(const char* path) const {
  if (context_.call()["dryRun"].flag()) return true;
  Pool pool(context_.pool());
  svn_boolean_t text = FALSE;
  svn_boolean_t property = FALSE;
  svn_boolean_t tree = FALSE;
  return succeeded(svn_wc_conflicted_p3(&text, &property, &tree, context_->wc_ctx, path, pool)) &&
         (text || property || tree);
}

std::set<std::string> Outcome::conflicts() const {
  std::set<std::string> left;
  for (const std::string& path : conflicts_) {
    if (stillConflicted(path.c_str())) left.insert(path);
  }
  return left;
}

Json Outcome::take(svn_revnum_t revision) {
  json::Array conflicts;
  json::Array skipped;
  for (const std::string& path : this->conflicts()) conflicts.add(json::localPath(path.c_str()));
  conflicts_.clear();
  for (const std::string& path : std::exchange(skipped_, {})) skipped.add(json::target(path.c_str()));
  return json::object({{"revision", json::revision(revision)}, {"conflicts", conflicts}, {"skipped", skipped}});
}

bool isKnown(Context& context, const char* path) {
  Pool pool(context.pool());
  svn_wc_status3_t* status = nullptr;
  check(svn_wc_status3(&status, context->wc_ctx, path, pool, pool));
  if (status->versioned || status->conflicted) return true;
  SvnError error(SVN_ERR_WC_PATH_NOT_FOUND, quoted(path, pool) + " is not under version control");
  context.call().addFailure(path, error.get());
  return false;
}

void failOnSkips(Context& context, apr_status_t code, const char* reason) {
  context.observe([&context, code, reason](const svn_wc_notify_t& event) {
    if (!isSkip(event)) return;
    const char* path = subjectOf(event);
    context.call().addFailure(path, SvnError(code, quoted(path, context.pool()) + " " + reason).get());
  });
}

}  // namespace svnjs

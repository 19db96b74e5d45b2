#pragma once

#include <set>
#include <string>

#include "connection/context.h"

namespace svnjs {

// Gathers the conflicts and skipped paths of an operation, which libsvn only notifies.
class Outcome {
 public:
  explicit Outcome(Context& context);
  ~Outcome() { context_.observe(nullptr); }
  Outcome(const Outcome&) = delete;
  Outcome& operator=(const Outcome&) = delete;

  // The paths that it has put in conflict, and that still are.
  std::set<std::string> conflicts() const;
  // The `Outcome` of what has happened since the last one.
  Json take(svn_revnum_t revision = SVN_INVALID_REVNUM);

 private:
  bool stillConflicted(const char* path) const;

  Context& context_;
  std::set<std::string> conflicts_;
  std::set<std::string> skipped_;
};

bool isConflict(const svn_wc_notify_t& event);

// Whether `path` is versioned or in conflict. If not, that is one of the call's failures.
bool isKnown(Context& context, const char* path);

// For an operation whose result has no place for them: makes each skipped path a failure, "'path' <reason>".
void failOnSkips(Context& context, apr_status_t code, const char* reason);

}  // namespace svnjs

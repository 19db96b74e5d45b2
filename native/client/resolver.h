#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "client/resolution.h"

namespace svnjs {

// Resolves the conflicts of one call. One that cannot take its choice is a failure of the call, and the rest go on.
class Resolver {
 public:
  // For an update or a merge: asks `resolveConflict` if there is one, and else does what libsvn recommends.
  explicit Resolver(Context& client) : client_(client) {}
  // Gives every conflict the same resolution.
  Resolver(Context& client, Resolution resolution) : client_(client), fixed_(resolution) {}
  ~Resolver();
  Resolver(const Resolver&) = delete;
  Resolver& operator=(const Resolver&) = delete;

  // Resolves what an operation at `depth` has left on `paths`, and whatever conflicts that leads to.
  void resolveNew(const std::set<std::string>& paths, svn_depth_t depth);
  void resolveBelow(const char* path, svn_depth_t depth);

  // Has a merge ask between its ranges, so that it can go on where it is.
  void askDuringMerge();

 private:
  bool asks() const { return !fixed_ && client_.call().wants("resolveConflict"); }
  Resolution decide(const Conflict& conflict);
  void resolve(svn_client_conflict_t* node, apr_pool_t* pool);
  void fail(const char* path, const SvnError& error);

  Context& client_;
  const std::optional<Resolution> fixed_;
  // By conflict: the answers that have yet to be applied, and the conflicts that are to stay. None is asked twice.
  std::map<std::string, Resolution> answers_;
  std::set<std::string> left_;
};

}  // namespace svnjs

#include "client/move_targets.h"

#include <svn_dirent_uri.h>

#include <algorithm>
#include <cstring>

namespace svnjs {

namespace {

apr_array_header_t* localCandidates(svn_client_conflict_option_t* option, apr_pool_t* pool) {
  apr_array_header_t* paths = nullptr;
  check(svn_client_conflict_option_get_moved_to_abspath_candidates2(&paths, option, pool, pool));
  return paths;
}

// libsvn has the candidates in two levels: places in the repository, and for the chosen one, its places in the working
// copy. This visits each with its index there, until `visit` is done. That place in the repository stays chosen.
template <class Visit>
bool findCandidate(svn_client_conflict_option_t* option, Context& client, apr_pool_t* pool, Visit visit) {
  apr_array_header_t* places = nullptr;
  check(svn_client_conflict_option_get_moved_to_repos_relpath_candidates2(&places, option, pool, pool));
  int count = places ? places->nelts : 0;
  for (int place = 0; place < std::max(count, 1); ++place) {
    if (count > 1) check(svn_client_conflict_option_set_moved_to_repos_relpath2(option, place, client, pool));
    int index = 0;
    for (const char* path : Items<const char*>(localCandidates(option, pool))) {
      if (visit(path, index++)) return true;
    }
  }
  return false;
}

}  // namespace

svn_client_conflict_option_t* firstMoveOption(const apr_array_header_t* options, apr_pool_t* pool) {
  for (auto* option : Items<svn_client_conflict_option_t*>(options)) {
    if (localCandidates(option, pool)) return option;
  }
  return nullptr;
}

std::vector<const char*> moveTargetsOf(svn_client_conflict_option_t* option, Context& client, apr_pool_t* pool) {
  std::vector<const char*> targets;
  findCandidate(option, client, pool, [&](const char* path, int) {
    auto same = [&](const char* known) { return std::strcmp(known, path) == 0; };
    if (std::none_of(targets.begin(), targets.end(), same)) targets.push_back(path);
    return false;
  });
  return targets;
}

void chooseMoveTarget(svn_client_conflict_option_t* option, const char* victim, const char* target, Context& client,
                      apr_pool_t* pool) {
  std::vector<const char*> targets = moveTargetsOf(option, client, pool);
  if (targets.size() <= 1 && (!target || (!targets.empty() && std::strcmp(target, targets[0]) == 0))) return;
  auto choose = [&](const char* path, int index) {
    if (std::strcmp(path, target) != 0) return false;
    // libsvn cannot set it for every option, and the first is chosen already.
    if (index > 0) check(svn_client_conflict_option_set_moved_to_abspath2(option, index, client, pool));
    return true;
  };
  if (target && findCandidate(option, client, pool, choose)) return;
  std::string message = std::string("For the conflict on '") + svn_dirent_local_style(victim, pool) + "', ";
  message.append(targets.empty() ? "that choice takes no moveTarget" : "moveTarget must be one of:");
  for (const char* path : targets) message.append(" '").append(svn_dirent_local_style(path, pool)).append("'");
  throw SvnError(SVN_ERR_WC_CONFLICT_RESOLVER_FAILURE, message);
}

}  // namespace svnjs

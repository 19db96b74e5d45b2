#include <svn_dirent_uri.h>

#include <utility>

#include "repos/changes.h"

namespace svnjs::repos {

namespace {

// Where a node of a transaction was last committed: nowhere if it is new, or if it takes a copy that must not be
// crossed to get there. libsvn traces history only from a revision.
Location committedLocation(Call& call, const Root& root, const char* path, bool crossCopies) {
  const svn_fs_id_t* exists = nullptr;
  check(svn_fs_node_id(&exists, root, path, call.pool()));
  Location location{path, root.baseRevision()};
  for (const Change& change : changesOf(call, root)) {
    const char* below = svn_relpath_skip_ancestor(change.path, path);
    if (!below || !change.adds()) continue;
    location = change.copyFrom && crossCopies
                   ? Location{svn_relpath_join(change.copyFrom.path, below, call.pool()), change.copyFrom.revision}
                   : Location{};
  }
  return location;
}

}  // namespace

NODE_OPERATION(rootHistory) {
  Root root(call);
  const char* path = call["path"].relpath();
  bool crossCopies = call["crossCopies"].flag(true);
  apr_int64_t limit = call["limit"].integer(0);
  Location start = root.txn() ? committedLocation(call, root, path, crossCopies)
                              : Location{path, svn_fs_revision_root_revision(root)};
  if (!start) return;

  // Each step is made from the one before, so two pools take turns.
  Pool even(call.pool());
  Pool odd(call.pool());
  svn_fs_history_t* history = nullptr;
  check(svn_fs_node_history2(&history, root.repository().revisionRoot(start.revision, call.pool()), start.path, odd,
                             odd));
  for (apr_int64_t count = 0; limit == 0 || count < limit; ++count) {
    Pool& pool = count % 2 == 0 ? even : odd;
    pool.clear();
    check(svn_fs_history_prev2(&history, history, crossCopies, pool, pool));
    if (!history) break;
    svn_revnum_t revision = SVN_INVALID_REVNUM;
    check(svn_fs_history_location(&path, &revision, history, pool));
    call.emit(Location::of(path, revision).toJson());
  }
}

}  // namespace svnjs::repos

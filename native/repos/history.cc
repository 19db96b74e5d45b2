#include <svn_dirent_uri.h>

#include "repos/root.h"

namespace svnjs::repos {

namespace {

// How a node came to be in a root.
struct Origin {
  // What it was changed or copied from; nowhere if it is new.
  Location base;
  // The node itself or the nearest directory above it that this very change has copied, if any.
  const char* copy = nullptr;
};

// `path` must exist. The list of changes has the same facts, but a hook may ask for each of thousands of paths.
Origin originOf(const Root& root, const char* path, apr_pool_t* pool) {
  auto isChanged = [&](const char* node) {
    svn_revnum_t created = SVN_INVALID_REVNUM;
    check(svn_fs_node_created_rev(&created, root, node, pool));
    return created == svn_fs_revision_root_revision(root);
  };
  Origin origin{Location::of(path, root.baseRevision())};
  for (const char* above = path; *above && !origin.copy; above = svn_relpath_dirname(above, pool)) {
    if (!isChanged(above)) continue;
    svn_revnum_t revision = SVN_INVALID_REVNUM;
    const char* source = nullptr;
    check(svn_fs_copied_from(&revision, &source, root, above, pool));
    if (!source) continue;
    origin = {{svn_relpath_join(source + 1, svn_relpath_skip_ancestor(above, path), pool), revision}, above};
  }
  if (!origin.base) return {};

  // What is there may be another node, which this one has replaced.
  svn_fs_root_t* before = root.repository().revisionRoot(origin.base.revision, pool);
  svn_fs_node_relation_t relation = svn_fs_node_unrelated;
  if (kindOf(before, origin.base.path, pool) != svn_node_none) {
    check(svn_fs_node_relation(&relation, root, path, before, origin.base.path, pool));
  }
  return relation == svn_fs_node_unrelated ? Origin{} : origin;
}

}  // namespace

NODE_OPERATION(rootBasePath) {
  Root root(call);
  apr_pool_t* pool = root.pool();
  const char* path = call["path"].relpath();
  const char* existing = path;
  while (kindOf(root, existing, pool) == svn_node_none) existing = svn_relpath_dirname(existing, pool);
  Location base = originOf(root, existing, pool).base;
  if (existing == path) return call.setResult(base.toJson());

  // What the change has deleted was below the base of the nearest directory that is left.
  if (base) base.path = svn_relpath_join(base.path, svn_relpath_skip_ancestor(existing, path), pool);
  bool wasThere = base && kindOf(root.repository().revisionRoot(base.revision, pool), base.path, pool) != svn_node_none;
  // For its error.
  if (!wasThere) propsOf(root, path, pool);
  call.setResult(base.toJson());
}

NODE_OPERATION(rootClosestCopy) {
  Root root(call);
  apr_pool_t* pool = root.pool();
  const char* path = call["path"].relpath();
  svn_fs_root_t* start = root;
  // libsvn does not see the copies that a transaction has made.
  if (root.txn()) {
    Origin origin = originOf(root, path, pool);
    if (origin.copy) return call.setResult(json::object({{"path", origin.copy}, {"revision", nullptr}}));
    if (!origin.base) return;
    start = root.repository().revisionRoot(origin.base.revision, pool);
  }
  svn_fs_root_t* copied = nullptr;
  check(svn_fs_closest_copy(&copied, &path, start, path, pool));
  if (copied) call.setResult(Location::of(path, svn_fs_revision_root_revision(copied)).toJson());
}

NODE_OPERATION(rootHistory) {
  Root root(call);
  const char* path = call["path"].relpath();
  bool crossCopies = call["crossCopies"].flag(true);
  apr_int64_t limit = call["limit"].integer(0);
  Location start{path, svn_fs_revision_root_revision(root)};
  // libsvn traces history only from a revision.
  if (root.txn()) {
    Origin origin = originOf(root, path, root.pool());
    start = origin.copy && !crossCopies ? Location{} : origin.base;
  }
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

// libsvn's own way to these, a replay into the node editor, reads every changed file and is quadratic in the width
// of a directory. The list of changes has the same facts.
#include "repos/changes.h"

#include <svn_dirent_uri.h>
#include <svn_hash.h>
#include <svn_props.h>

namespace svnjs::repos {

namespace {

apr_hash_t* recordedChanges(svn_fs_root_t* root, apr_pool_t* pool) {
  apr_hash_t* byPath = apr_hash_make(pool);
  Pool scratch(pool);
  svn_fs_path_change_iterator_t* iterator = nullptr;
  check(svn_fs_paths_changed3(&iterator, root, scratch, scratch));
  for (;;) {
    svn_fs_path_change3_t* change = nullptr;
    check(svn_fs_path_change_get(&change, iterator));
    if (!change) return byPath;
    change = svn_fs_path_change3_dup(change, pool);
    svn_hash_sets(byPath, change->path.data + (change->path.data[0] == '/'), change);
  }
}

char actionOf(svn_fs_path_change_kind_t kind) {
  switch (kind) {
    case svn_fs_path_change_add: return 'A';
    case svn_fs_path_change_delete: return 'D';
    case svn_fs_path_change_replace: return 'R';
    default: return 'M';
  }
}

bool propsDiffer(const Root& root, const Change& change, apr_pool_t* pool) {
  Location source = change.source();
  apr_hash_t* before =
      source ? propsOf(root.repository().revisionRoot(source.revision, pool), source.path, pool) : apr_hash_make(pool);
  apr_array_header_t* differences = nullptr;
  check(svn_prop_diffs(&differences, propsOf(root, change.path, pool), before, pool));
  return differences->nelts > 0;
}

}  // namespace

std::vector<Change> changesOf(Call& call, const Root& root) {
  apr_pool_t* pool = call.pool();
  Pool scratch(pool);
  std::vector<Change> changes;
  // The copied directories above the current path, innermost last, with their sources.
  std::vector<std::pair<const char*, Location>> copies = {{"", {"", root.baseRevision()}}};

  for (auto [path, recorded] : sorted<svn_fs_path_change3_t>(recordedChanges(root, pool))) {
    scratch.clear();
    check(Call::checkCancelled(&call));
    while (!svn_relpath_skip_ancestor(copies.back().first, path)) copies.pop_back();
    auto [copied, source] = copies.back();

    Change change;
    change.path = path;
    change.action = actionOf(recorded->change_kind);
    change.kind = recorded->node_kind;
    change.before = {svn_relpath_join(source.path, svn_relpath_skip_ancestor(copied, path), pool), source.revision};
    // Old formats record neither kinds nor copies.
    if (change.kind == svn_node_unknown) {
      change.kind = change.action == 'D' ? kindOf(root.repository().revisionRoot(change.before.revision, scratch),
                                                  change.before.path, scratch)
                                         : kindOf(root, path, scratch);
    }
    if (change.adds()) {
      if (!recorded->copyfrom_known) {
        check(svn_fs_copied_from(&recorded->copyfrom_rev, &recorded->copyfrom_path, root, path, pool));
      }
      change.copyFrom = Location::of(recorded->copyfrom_path, recorded->copyfrom_rev);
    }
    if (change.action != 'D') {
      change.textModified = recorded->text_mod && change.kind == svn_node_file;
      change.propsModified = recorded->prop_mod && propsDiffer(root, change, scratch);
    }
    if (change.copyFrom && change.kind == svn_node_dir) copies.emplace_back(path, change.copyFrom);
    changes.push_back(change);
  }
  return changes;
}

OPERATION(rootChanged) {
  for (const Change& change : changesOf(call, Root(call))) {
    if (change.action == 'M' && !change.textModified && !change.propsModified) continue;
    svn_log_changed_path2_t record{};
    record.action = change.action;
    record.node_kind = change.kind;
    record.copyfrom_path = change.copyFrom.path;
    record.copyfrom_rev = change.copyFrom.revision;
    record.text_modified = change.textModified ? svn_tristate_true : svn_tristate_false;
    record.props_modified = change.propsModified ? svn_tristate_true : svn_tristate_false;
    call.emit(json::changedPath(change.path, record));
  }
}

OPERATION(rootDirsChanged) {
  Root root(call);
  apr_hash_t* directories = apr_hash_make(call.pool());
  for (const Change& change : changesOf(call, root)) {
    if (change.kind == svn_node_dir && change.propsModified) svn_hash_sets(directories, change.path, "");
    if (change.kind == svn_node_file || change.action != 'M') {
      svn_hash_sets(directories, svn_relpath_dirname(change.path, call.pool()), "");
    }
  }
  for (const auto& entry : sortedEntries(directories)) call.emit(entry.first);
}

}  // namespace svnjs::repos

// What a root can tell about itself, and about one node.
#include <svn_hash.h>
#include <svn_props.h>

#include "core/delta_window.h"
#include "repos/root.h"

namespace svnjs::repos {

namespace {

// For the operations that take `path` here and `otherPath` in `other`.
template <class Result, class Function>
Result compare(Call& call, Function function) {
  Root root(call);
  Result result{};
  // First, since it is also the default of `otherPath`.
  const char* path = call["path"].fspath();
  check(function(&result, root, path, root.other(call["other"]), call["otherPath"].fspath(), call.pool()));
  return result;
}

}  // namespace

OPERATION(rootBaseRevision) { call.setResult(json::revision(Root(call).baseRevision())); }

OPERATION(rootRevprops) {
  Root root(call);
  apr_hash_t* props = root.revprops();
  auto get = [&](const char* name) { return static_cast<const svn_string_t*>(svn_hash_gets(props, name)); };
  call.setResult(json::object({{"author", get(SVN_PROP_REVISION_AUTHOR)},
                               {"message", get(SVN_PROP_REVISION_LOG)},
                               {"date", json::date(get(SVN_PROP_REVISION_DATE), call.pool())},
                               {"props", json::props(props)}}));
}

NODE_OPERATION(rootCat) {
  Root root(call);
  const char* path = call["path"].fspath();
  svn_filesize_t length = lengthOf(root, path, root.pool());
  checkSizeLimit(call, length);
  readPieces(call, root, path, length, root.pool(), [&](std::string_view piece) { call.write(piece); });
}

OPERATION(rootCheckPath) {
  Root root(call);
  call.setResult(json::kind(kindOf(root, call["path"].fspath(), root.pool())));
}

NODE_OPERATION(rootFileLength) {
  Root root(call);
  call.setResult(json::size(lengthOf(root, call["path"].fspath(), root.pool())));
}

NODE_OPERATION(rootFileChecksum) {
  Root root(call);
  const char* path = call["path"].fspath();
  // For its error, which names a path that is not a file.
  lengthOf(root, path, call.pool());
  auto kind = call["kind"].choice({{"md5", svn_checksum_md5}, {"sha1", svn_checksum_sha1}}, svn_checksum_md5);
  svn_checksum_t* checksum = nullptr;
  check(svn_fs_file_checksum(&checksum, kind, root, path, TRUE, call.pool()));
  call.setResult(json::checksum(checksum, call.pool()));
}

NODE_OPERATION(rootProplist) {
  Root root(call);
  call.setResult(json::props(propsOf(root, call["path"].fspath(), root.pool())));
}

NODE_OPERATION(rootInheritedProps) {
  Root root(call);
  const char* path = call["path"].fspath();
  // libsvn looks only at the parents, and would not notice that the path is missing.
  propsOf(root, path, call.pool());
  apr_array_header_t* parents = nullptr;
  check(svn_repos_fs_get_inherited_props(&parents, root, path, nullptr, nullptr, nullptr, call.pool(), call.pool()));
  for (auto* parent : Items<svn_prop_inherited_item_t*>(parents)) {
    call.emit(json::object({{"path", parent->path_or_url}, {"props", json::props(parent->prop_hash)}}));
  }
}

NODE_OPERATION(rootNodeId) {
  const svn_fs_id_t* id = nullptr;
  Root root(call);
  check(svn_fs_node_id(&id, root, call["path"].fspath(), root.pool()));
  call.setResult(svn_fs_unparse_id(id, call.pool()));
}

NODE_OPERATION(rootCopiedFrom) {
  svn_revnum_t revision = SVN_INVALID_REVNUM;
  const char* path = nullptr;
  Root root(call);
  check(svn_fs_copied_from(&revision, &path, root, call["path"].fspath(), root.pool()));
  call.setResult(Location::of(path, revision).toJson());
}

NODE_OPERATION(rootContentsDifferent) {
  call.setResult(json::boolean(compare<svn_boolean_t>(call, svn_fs_contents_different)));
}

NODE_OPERATION(rootPropsDifferent) {
  call.setResult(json::boolean(compare<svn_boolean_t>(call, svn_fs_props_different)));
}

NODE_OPERATION(rootNodeRelation) {
  switch (compare<svn_fs_node_relation_t>(call, svn_fs_node_relation)) {
    case svn_fs_node_unchanged: return call.setResult("unchanged");
    case svn_fs_node_common_ancestor: return call.setResult("commonAncestor");
    default: return call.setResult("unrelated");
  }
}

NODE_OPERATION(rootFileDelta) {
  Root root(call);
  const char* path = call["path"].fspath();
  svn_fs_root_t* source = call["source"].given() ? root.other(call["source"]) : nullptr;
  const char* sourcePath = source ? call["sourcePath"].fspath() : nullptr;
  // For their errors: libsvn would take a directory's entries for its content.
  svn_filesize_t length = lengthOf(root, path, call.pool());
  checkSizeLimit(call, length - (source ? lengthOf(source, sourcePath, call.pool()) : 0));
  svn_txdelta_stream_t* windows = nullptr;
  check(svn_fs_get_file_delta_stream(&windows, source, sourcePath, root, path, call.pool()));
  Pool pool(call.pool());
  for (svn_filesize_t size = 0;; pool.clear()) {
    svn_txdelta_window_t* window = nullptr;
    check(svn_txdelta_next_window(&window, windows, pool));
    if (!window) break;
    Json record = json::deltaWindow(*window);
    checkSizeLimit(call, size += static_cast<svn_filesize_t>(record.text().size()));
    call.emit(record);
  }
}

}  // namespace svnjs::repos

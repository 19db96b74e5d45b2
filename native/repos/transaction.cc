#include <svn_dirent_uri.h>
#include <svn_hash.h>
#include <svn_path.h>
#include <svn_props.h>

#include <string>
#include <vector>

#include "core/commit_receiver.h"
#include "repos/root.h"

namespace svnjs::repos {

namespace {

// A transaction's root, for the length of one edit.
class Edit : public Root {
 public:
  using Root::Root;
  Edit(const Edit&) = delete;
  Edit& operator=(const Edit&) = delete;
  ~Edit() { repository().txnEdited(); }
};

// The call's `path`, for a node that may be new. With `parents`, the directories above it are made.
const char* preparePath(Call& call, const Edit& edit) {
  const char* path = call["path"].relpath();
  // The filesystem takes control characters, but no client could then check the directory out.
  check(svn_path_check_valid(path, call.pool()));
  if (!call["parents"].flag()) return path;
  Pool pool(edit.pool());
  std::string whole = path;
  for (size_t slash = whole.find('/'); slash != std::string::npos; slash = whole.find('/', slash + 1)) {
    pool.clear();
    std::string parent = whole.substr(0, slash);
    if (kindOf(edit, parent.c_str(), pool) == svn_node_none) check(svn_fs_make_dir(edit, parent.c_str(), pool));
  }
  return path;
}

void writeContent(Call& call, const Edit& edit, const char* path) {
  // A write that is left unfinished is undone with its pool, which must come before any other edit.
  Pool pool(edit.pool());
  svn_stream_t* file = nullptr;
  check(svn_fs_apply_text(&file, edit, path, nullptr, pool));
  if (call.wants("read")) {
    // Not closed after an error, which would store the part that was read.
    check(svn_stream_copy3(call.input("read", nullptr, pool), svn_stream_disown(file, pool), Call::checkCancelled,
                           &call, pool));
  } else {
    std::string_view content = call["content"].view();
    apr_size_t length = content.size();
    check(svn_stream_write(file, content.data(), &length));
  }
  check(svn_stream_close(file));
}

std::string describe(const SvnError& error) {
  std::string text;
  SvnError purged(svn_error_purge_tracing(svn_error_dup(error.get())));
  for (const svn_error_t* link = purged.get(); link; link = link->child) {
    if (link->apr_err == SVN_ERR_REPOS_POST_COMMIT_HOOK_FAILED && link->child) continue;
    char buffer[256];
    text.append(text.empty() ? "" : "\n").append(svn_err_best_message(link, buffer, sizeof buffer));
  }
  return text;
}

}  // namespace

OPERATION(txnBegin) {
  Repository& repository = Repository::of(call);
  apr_pool_t* pool = call.pool();
  apr_hash_t* revprops = call["revprops"].given() ? call["revprops"].props() : apr_hash_make(pool);
  auto set = [&](const char* name, const char* value) {
    if (value) svn_hash_sets(revprops, name, svn_string_create(value, pool));
  };
  set(SVN_PROP_REVISION_AUTHOR, call["author"].text(nullptr));
  set(SVN_PROP_REVISION_LOG, call["message"].message());
  svn_fs_txn_t* txn = nullptr;
  svn_error_t* error = svn_repos_fs_begin_txn_for_commit2(
      &txn, repository, repository.resolve(call["baseRevision"], pool), revprops, pool);
  // Nobody would learn the name of a transaction that is begun for a cancelled call.
  if (!error) error = Call::checkCancelled(&call);
  if (error && txn) svn_error_clear(svn_fs_abort_txn(txn, pool));
  check(error);
  const char* name = nullptr;
  check(svn_fs_txn_name(&name, txn, pool));
  call.setResult(name);
}

OPERATION(txnMakeDir) {
  Edit edit(call);
  const char* path = preparePath(call, edit);
  if (call["parents"].flag() && kindOf(edit, path, edit.pool()) == svn_node_dir) return;
  check(svn_fs_make_dir(edit, path, edit.pool()));
}

OPERATION(txnWriteFile) {
  Edit edit(call);
  const char* path = preparePath(call, edit);
  svn_node_kind_t kind = kindOf(edit, path, edit.pool());
  if (kind == svn_node_dir) throw SvnError(SVN_ERR_FS_NOT_FILE, std::string("'/") + path + "' is not a file");
  if (kind == svn_node_none) check(svn_fs_make_file(edit, path, edit.pool()));
  try {
    writeContent(call, edit, path);
  } catch (...) {
    if (kind == svn_node_none) svn_error_clear(svn_fs_delete(edit, path, call.pool()));
    throw;
  }
}

OPERATION(txnCopy) {
  Edit edit(call);
  apr_pool_t* pool = call.pool();
  Repository& repository = edit.repository();
  svn_fs_root_t* source = repository.revisionRoot(
      call["revision"].given() ? repository.resolve(call["revision"], pool) : edit.baseRevision(), pool);
  const char* from = call["from"].fspath();
  // Before any parent is made.
  propsOf(source, from, pool);
  const char* path = preparePath(call, edit);
  // libsvn would replace it without a word.
  if (kindOf(edit, path, pool) != svn_node_none) {
    throw SvnError(SVN_ERR_FS_ALREADY_EXISTS, std::string("'/") + path + "' already exists; remove it to replace it");
  }
  check(svn_fs_copy(source, from, edit, path, pool));
}

OPERATION(txnRemove) { check(svn_fs_delete(Edit(call), call["path"].fspath(), call.pool())); }

OPERATION(txnPropset) {
  const char* name = call["name"].propName();
  check(svn_repos_fs_change_node_prop(Edit(call), call["path"].fspath(), name, call["value"].propValue(name),
                                      call.pool()));
}

OPERATION(txnRevpropset) {
  Root root(call);
  const char* name = call["name"].propName();
  check(svn_repos_fs_change_txn_prop(root.txn(), name, call["value"].propValue(name), call.pool()));
}

OPERATION(txnAbort) {
  Edit edit(call);
  check(svn_fs_purge_txn(edit.repository().fs(), call["root"]["txn"].text(), call.pool()));
}

// Without opening it, since a dead transaction may be too broken for that.
OPERATION(txnPurge) { check(svn_fs_purge_txn(Repository::of(call).fs(), call["name"].text(), call.pool())); }

OPERATION(txnCommit) {
  // A failed commit may have edited the transaction too: by its hook, or by merging in newer revisions.
  Edit edit(call);
  apr_pool_t* pool = call.pool();
  svn_commit_info_t* info = svn_create_commit_info(pool);
  check(svn_uri_get_file_url_from_dirent(&info->repos_root, edit.repository().path(), pool));
  check(Call::checkCancelled(&call));
  svn_error_t* error = svn_repos_fs_commit_txn(nullptr, edit.repository(), &info->revision, edit.txn(), pool);
  if (!SVN_IS_VALID_REVNUM(info->revision)) return check(error);

  call.markLanded();
  std::string afterwards = error ? describe(SvnError(error)) : "";
  if (error) info->post_commit_err = afterwards.c_str();
  svn_error_clear(guard([&] {
    apr_hash_t* revprops = revpropsOf(edit.repository().fs(), info->revision, pool);
    info->author = svn_prop_get_value(revprops, SVN_PROP_REVISION_AUTHOR);
    info->date = svn_prop_get_value(revprops, SVN_PROP_REVISION_DATE);
  }));
  call.setResult(json::commitInfo(*info, pool));
}

}  // namespace svnjs::repos

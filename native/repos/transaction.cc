#include <svn_dirent_uri.h>
#include <svn_hash.h>
#include <svn_io.h>
#include <svn_path.h>
#include <svn_props.h>
#include <svn_subst.h>

#include <cstring>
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

// The topmost node that a write to `path` adds; empty if the path exists.
std::string firstMissing(const Edit& edit, const char* path) {
  Pool pool(edit.pool());
  std::string missing;
  for (; kindOf(edit, path, pool) == svn_node_none; path = svn_relpath_dirname(path, pool)) missing = path;
  return missing;
}

// Reads `input` to its end, into a temporary file that goes with `pool`.
svn_stream_t* spooled(Call& call, svn_stream_t* input, apr_pool_t* pool) {
  svn_stream_t* file = nullptr;
  const char* path = nullptr;
  check(svn_stream_open_unique(&file, &path, nullptr, svn_io_file_del_on_pool_cleanup, pool, pool));
  check(svn_stream_copy3(input, file, Call::checkCancelled, &call, pool));
  check(svn_stream_open_readonly(&file, path, pool, pool));
  return file;
}

void writeContent(Call& call, const Edit& edit, const char* path, bool isNew) {
  // A write that is left unfinished is undone with its pool, which must come before any other edit.
  Pool pool(edit.pool());
  svn_stream_t* input = call.wants("read") ? call.input("read", nullptr, pool) : nullptr;
  // libsvn lists a file as modified once a write begins, and cannot take that back if the stream then fails.
  if (input && !isNew) input = spooled(call, input, pool);
  svn_stream_t* file = nullptr;
  check(svn_fs_apply_text(&file, edit, path, nullptr, pool));
  if (input) {
    // Not closed after an error, which would store the part that was read.
    check(svn_stream_copy3(input, svn_stream_disown(file, pool), Call::checkCancelled, &call, pool));
  } else {
    std::string_view content = call["content"].view();
    apr_size_t length = content.size();
    check(svn_stream_write(file, content.data(), &length));
  }
  check(svn_stream_close(file));
}

// What libsvn_repos leaves to clients, as far as it can be checked without libsvn_wc.
void checkNodeProp(const Edit& edit, const char* path, const char* name, const svn_string_t* value) {
  if (!value || !svn_prop_is_known_svn_node_prop(name)) return;
  svn_node_kind_t kind = kindOf(edit, path, edit.pool());
  if (kind == svn_node_none) return;
  bool isDir = kind == svn_node_dir;
  if (!(isDir ? svn_prop_is_known_svn_dir_prop(name) : svn_prop_is_known_svn_file_prop(name))) {
    throw SvnError(SVN_ERR_ILLEGAL_TARGET, std::string("Cannot set '") + name + "' on a " +
                                               (isDir ? "directory" : "file") + " ('" + path + "')");
  }
  if (std::strcmp(name, SVN_PROP_MIME_TYPE) == 0) check(svn_mime_type_validate(value->data, edit.pool()));
  if (std::strcmp(name, SVN_PROP_EOL_STYLE) != 0) return;
  svn_subst_eol_style_t style = svn_subst_eol_style_unknown;
  const char* eol = nullptr;
  svn_subst_eol_style_from_value(&style, &eol, value->data);
  if (style == svn_subst_eol_style_unknown) {
    throw SvnError(SVN_ERR_IO_UNKNOWN_EOL,
                   std::string("The svn:eol-style of '") + path + "' must be native, LF, CR or CRLF");
  }
}

// Every checkout would change the bytes that look like line ends.
void refuseEolStyleOnBinary(const Edit& edit, const char* path) {
  if (!isBinary(edit, path, edit.pool())) return;
  throw SvnError(SVN_ERR_ILLEGAL_TARGET, std::string("Cannot set 'svn:eol-style' on '") + path +
                                             "', whose svn:mime-type is binary. The option skipChecks allows it.");
}

// Only a transaction begun with SVN_FS_TXN_CLIENT_DATE keeps its date, and the one public function that runs
// start-commit cannot pass that flag.
[[noreturn]] void refuseDate() {
  throw SvnError(SVN_ERR_INCORRECT_PARAMS,
                 "A transaction's svn:date cannot be changed, since the commit replaces it. "
                 "Use Repository.revpropset on the new revision.");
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
  if (svn_hash_gets(revprops, SVN_PROP_REVISION_DATE)) refuseDate();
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
  std::string added = firstMissing(edit, call["path"].relpath());
  const char* path = preparePath(call, edit);
  svn_node_kind_t kind = kindOf(edit, path, edit.pool());
  if (kind == svn_node_dir) throw SvnError(SVN_ERR_FS_NOT_FILE, std::string("'/") + path + "' is not a file");
  if (kind == svn_node_none) check(svn_fs_make_file(edit, path, edit.pool()));
  try {
    writeContent(call, edit, path, kind == svn_node_none);
  } catch (...) {
    if (kind == svn_node_none) svn_error_clear(svn_fs_delete(edit, added.c_str(), call.pool()));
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
  lookingUp([&] { propsOf(source, from, pool); });
  const char* path = preparePath(call, edit);
  // libsvn would replace it without a word.
  if (kindOf(edit, path, pool) != svn_node_none) {
    throw SvnError(SVN_ERR_FS_ALREADY_EXISTS, std::string("'/") + path + "' already exists; remove it to replace it");
  }
  check(svn_fs_copy(source, from, edit, path, pool));
}

NODE_OPERATION(txnRemove) { check(svn_fs_delete(Edit(call), call["path"].fspath(), call.pool())); }

NODE_OPERATION(txnPropset) {
  Edit edit(call);
  const char* name = call["name"].propName();
  const char* path = call["path"].fspath();
  const svn_string_t* value = call["value"].propValue(name);
  checkNodeProp(edit, path, name, value);
  if (value && std::strcmp(name, SVN_PROP_EOL_STYLE) == 0 && !call["skipChecks"].flag()) {
    refuseEolStyleOnBinary(edit, path);
  }
  check(svn_repos_fs_change_node_prop(edit, path, name, value, call.pool()));
}

OPERATION(txnRevpropset) {
  Root root(call);
  const char* name = call["name"].propName();
  if (std::strcmp(name, SVN_PROP_REVISION_DATE) == 0) refuseDate();
  check(svn_repos_fs_change_txn_prop(root.txn(), name, call["value"].propValue(name), call.pool()));
}

OPERATION(txnAbort) {
  Edit edit(call);
  check(svn_fs_purge_txn(edit.repository().fs(), call["root"]["txn"].text(), call.pool()));
}

// Without opening it, since a dead transaction may be too broken for that.
OPERATION(txnPurge) { check(svn_fs_purge_txn(Repository::of(call).fs(), call["name"].text(), call.pool())); }

OPERATION(txnCommit) {
  if (call.wants("confirmWrites")) call.ask("confirmWrites");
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

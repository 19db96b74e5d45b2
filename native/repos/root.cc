#include "repos/root.h"

#include <svn_props.h>

#include <algorithm>
#include <cstring>

namespace svnjs::repos {

namespace {

constexpr svn_filesize_t kPieceSize = svn_filesize_t{128} * 1024;

}  // namespace

Root::Root(Call& call) : repository_(Repository::of(call)), pool_(repository_.parentPool()) {
  Arg root = call["root"];
  if (root["txn"].given()) {
    OpenTxn opened = repository_.txn(root["txn"].text());
    txn_ = opened.txn;
    root_ = opened.root;
  } else {
    root_ = repository_.revisionRoot(root["revision"].revnum(), pool_);
  }
}

svn_revnum_t Root::baseRevision() const {
  return txn_ ? svn_fs_txn_base_revision(txn_) : svn_fs_revision_root_revision(root_) - 1;
}

apr_hash_t* Root::revprops() const {
  if (!txn_) return revpropsOf(repository_.fs(), svn_fs_revision_root_revision(root_), pool_);
  apr_hash_t* props = nullptr;
  check(svn_fs_txn_proplist(&props, txn_, pool_));
  return props;
}

svn_fs_root_t* Root::other(const Arg& root) const {
  if (!root["txn"].given()) return repository_.revisionRoot(root["revision"].revnum(), pool_);
  const char* name = root["txn"].text();
  if (txn_ && std::strcmp(name, svn_fs_txn_root_name(root_, pool_)) == 0) return root_;
  OpenTxn opened;
  check(svn_fs_open_txn(&opened.txn, repository_.fs(), name, pool_));
  check(svn_fs_txn_root(&opened.root, opened.txn, pool_));
  return opened.root;
}

void lookingUp(const std::function<void()>& work) {
  try {
    work();
  } catch (const SvnError& error) {
    if (!error.has(SVN_ERR_FS_NOT_DIRECTORY)) throw;
    check(svn_error_create(SVN_ERR_FS_NOT_FOUND, svn_error_dup(error.get()), "The path does not exist"));
  }
}

svn_node_kind_t kindOf(svn_fs_root_t* root, const char* path, apr_pool_t* pool) {
  svn_node_kind_t kind = svn_node_none;
  check(svn_fs_check_path(&kind, root, path, pool));
  return kind;
}

apr_hash_t* propsOf(svn_fs_root_t* root, const char* path, apr_pool_t* pool) {
  apr_hash_t* props = nullptr;
  check(svn_fs_node_proplist(&props, root, path, pool));
  return props;
}

apr_hash_t* revpropsOf(svn_fs_t* fs, svn_revnum_t revision, apr_pool_t* pool) {
  apr_hash_t* props = nullptr;
  check(svn_fs_revision_proplist2(&props, fs, revision, TRUE, pool, pool));
  return props;
}

bool isBinary(svn_fs_root_t* root, const char* path, apr_pool_t* pool) {
  svn_string_t* type = nullptr;
  if (root) check(svn_fs_node_prop(&type, root, path, SVN_PROP_MIME_TYPE, pool));
  return type && svn_mime_type_is_binary(type->data);
}

svn_filesize_t lengthOf(svn_fs_root_t* root, const char* path, apr_pool_t* pool) {
  svn_filesize_t length = 0;
  svn_error_t* error = svn_fs_file_length(&length, root, path, pool);
  if (!error) return length;
  SvnError failure(error);
  // libsvn's message for this does not name the path.
  if (failure.has(SVN_ERR_FS_NOT_FILE))
    throw SvnError(SVN_ERR_FS_NOT_FILE, std::string("'") + path + "' is not a file");
  throw failure;
}

void readPieces(Call& call, svn_fs_root_t* root, const char* path, svn_filesize_t size, apr_pool_t* parent,
                const std::function<void(std::string_view)>& take) {
  Pool pool(parent);
  // One byte more than the file, so that a single short read finds its end.
  auto capacity = static_cast<apr_size_t>(std::clamp<svn_filesize_t>(size + 1, 1, kPieceSize));
  auto* buffer = static_cast<char*>(apr_palloc(pool, capacity));
  svn_stream_t* contents = nullptr;
  check(svn_fs_file_contents(&contents, root, path, pool));
  for (apr_size_t length = capacity; length == capacity;) {
    check(Call::checkCancelled(&call));
    check(svn_stream_read_full(contents, buffer, &length));
    if (length > 0) take({buffer, length});
  }
  check(svn_stream_close(contents));
}

void checkSizeLimit(Call& call, svn_filesize_t size) {
  if (size > call["sizeLimit"].integer(size)) throw SvnError(SVN_ERR_CEASE_INVOCATION, "The content is too large");
}

}  // namespace svnjs::repos

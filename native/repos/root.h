#pragma once

#include "repos/repository.h"

namespace svnjs::repos {

// The tree that a call is about: its `root`, which is `{ revision }` or `{ txn }`.
class Root {
 public:
  explicit Root(Call& call);

  operator svn_fs_root_t*() const { return root_; }
  Repository& repository() const { return repository_; }
  // Lives as long as this object.
  apr_pool_t* pool() const { return pool_; }
  // Null for a revision.
  svn_fs_txn_t* txn() const { return txn_; }
  // What the change was made against; invalid for r0.
  svn_revnum_t baseRevision() const;
  apr_hash_t* revprops() const;

  // Another tree, given as `root` is. libsvn compares only roots that were opened through one filesystem handle.
  svn_fs_root_t* other(const Arg& root) const;

 private:
  Repository& repository_;
  Pool pool_;
  svn_fs_txn_t* txn_ = nullptr;
  svn_fs_root_t* root_ = nullptr;
};

// A path, without a leading slash, in a revision.
struct Location {
  const char* path = nullptr;
  svn_revnum_t revision = SVN_INVALID_REVNUM;

  // Takes libsvn's absolute paths too. A null path is nowhere.
  static Location of(const char* path, svn_revnum_t revision) {
    return path && SVN_IS_VALID_REVNUM(revision) ? Location{path + (*path == '/'), revision} : Location{};
  }
  explicit operator bool() const { return path != nullptr; }
  Json toJson() const { return path ? json::object({{"path", path}, {"revision", json::revision(revision)}}) : Json(); }
};

// Runs `work`, whose paths must exist. One below a file is then missing like any other, as it is for svnlook.
void lookingUp(const std::function<void()>& work);

// An OPERATION on nodes that must exist.
#define NODE_OPERATION(name)                 \
  static void name##OnNodes(Call& call);     \
  OPERATION(name) {                          \
    lookingUp([&] { name##OnNodes(call); }); \
  }                                          \
  static void name##OnNodes(Call& call)

svn_node_kind_t kindOf(svn_fs_root_t* root, const char* path, apr_pool_t* pool);
apr_hash_t* propsOf(svn_fs_root_t* root, const char* path, apr_pool_t* pool);
apr_hash_t* revpropsOf(svn_fs_t* fs, svn_revnum_t revision, apr_pool_t* pool);
// By its svn:mime-type. Without a root, there is no file, which is not binary.
bool isBinary(svn_fs_root_t* root, const char* path, apr_pool_t* pool);
svn_filesize_t lengthOf(svn_fs_root_t* root, const char* path, apr_pool_t* pool);

// Gives the content of a file of this `size` to `take`, piece by piece, for as long as the call is not cancelled.
void readPieces(Call& call, svn_fs_root_t* root, const char* path, svn_filesize_t size, apr_pool_t* pool,
                const std::function<void(std::string_view)>& take);

// Throws SVN_ERR_CEASE_INVOCATION if `size` is over the call's `sizeLimit`, which a synchronous read has.
void checkSizeLimit(Call& call, svn_filesize_t size);

}  // namespace svnjs::repos

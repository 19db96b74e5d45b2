#include "repos/repository.h"

#include <apr_strings.h>
#include <svn_dirent_uri.h>
#include <svn_hash.h>
#include <svn_path.h>
#include <svn_props.h>

#include <array>
#include <atomic>
#include <memory>

#include "core/filesystem.h"

namespace svnjs::repos {

namespace {

// `version` is "1.N" or "1.N.M".
void makeCompatible(apr_hash_t* config, const char* version, apr_pool_t* pool) {
  svn_hash_sets(config, SVN_FS_CONFIG_COMPATIBLE_VERSION, apr_pstrdup(pool, version));
  // Only the filesystem reads the version. The format of the repository around it goes by this.
  if (apr_atoi64(version + 2) < 4) svn_hash_sets(config, SVN_FS_CONFIG_PRE_1_4_COMPATIBLE, "1");
}

// Counts the edits of the transactions of this name. Names that share a counter only reopen more often.
std::atomic<std::uint64_t>& editsOf(const std::string& txnName) {
  static std::array<std::atomic<std::uint64_t>, 251> counters{};
  return counters[std::hash<std::string>()(txnName) % counters.size()];
}

}  // namespace

const char* direntOf(const Arg& target, apr_pool_t* pool) {
  const char* path = target.target();
  if (svn_path_is_url(path)) check(svn_uri_get_dirent_from_file_url(&path, path, pool));
  return apr_pstrdup(pool, path);
}

Repository::Repository(Call& call) : path_(direntOf(call["reposPath"], pool_)) {
  for (const auto& [path, token] : call["lockTokens"].entries()) {
    Value key;
    key.type = Value::Type::string;
    key.text = path;
    lockTokens_.emplace_back(Arg(key, "A path in lockTokens", call.pool()).fspath(), token.text());
  }

  // libsvn's cache is keyed by UUID and path, which a repository rebuilt from a dump shares with the old one.
  static std::atomic<long> opened = 0;
  apr_hash_t* config = apr_hash_make(pool_);
  svn_hash_sets(config, SVN_FS_CONFIG_FSFS_CACHE_NS, apr_ltoa(pool_, ++opened));
  if (call["readOnce"].flag()) tuneForSingleReads(config);
  Pool scratch(call.pool());
  if (call["create"].flag()) {
    if (call["compatibleVersion"].given()) makeCompatible(config, call["compatibleVersion"].text(), pool_);
    check(svn_repos_create(&repos_, path_, nullptr, nullptr, nullptr, config, pool_));
  } else {
    check(svn_repos_open3(&repos_, path_, config, pool_, scratch));
  }
  ignoreWarnings(fs());
  // Hooks get what they get from any server: conf/hooks-env, and the capability that start-commit hooks look for.
  check(svn_repos_hooks_setenv(repos_, nullptr, scratch));
  check(svn_repos_remember_client_capabilities(repos_, arrayOf<const char*>(SVN_REPOS_CAPABILITY_MERGEINFO, pool_)));
}

Repository& Repository::of(Call& call) {
  if (call["repository"].given()) return *call["repository"].resource<Repository>();
  auto repository = std::make_unique<Repository>(call);
  auto close = [](void* repository) -> apr_status_t {
    delete static_cast<Repository*>(repository);
    return APR_SUCCESS;
  };
  apr_pool_cleanup_register(call.pool(), repository.get(), close, apr_pool_cleanup_null);
  return *repository.release();
}

svn_revnum_t Repository::youngest(apr_pool_t* pool) const {
  svn_revnum_t revision = 0;
  check(svn_fs_youngest_rev(&revision, fs(), pool));
  return revision;
}

svn_revnum_t Repository::resolve(const Arg& revision, apr_pool_t* pool) const {
  const svn_opt_revision_t* given = revision.revision(svn_opt_revision_head);
  svn_revnum_t number = youngest(pool);
  switch (given->kind) {
    case svn_opt_revision_head: return number;
    case svn_opt_revision_date:
      check(svn_repos_dated_revision(&number, repos_, given->value.date, pool));
      return number;
    case svn_opt_revision_number:
      if (given->value.number >= 0 && given->value.number <= number) return given->value.number;
      throw SvnError(SVN_ERR_FS_NO_SUCH_REVISION, "No such revision " + std::to_string(given->value.number));
    default: revision.refuse(std::string("must be a number, a date or HEAD in a repository, not ") + revision.text());
  }
}

svn_fs_root_t* Repository::revisionRoot(svn_revnum_t revision, apr_pool_t* pool) const {
  svn_fs_root_t* root = nullptr;
  check(svn_fs_revision_root(&root, fs(), revision, pool));
  return root;
}

void Repository::actAs(const char* username, apr_pool_t* pool) {
  svn_fs_access_t* access = nullptr;
  if (username) {
    check(svn_fs_create_access(&access, username, pool));
    for (const auto& [path, token] : lockTokens_) {
      check(svn_fs_access_add_lock_token2(access, path.c_str(), token.c_str()));
    }
  }
  check(svn_fs_set_access(fs(), access));
}

OpenTxn Repository::txn(const char* name) {
  if (txn_.root && txnName_ == name && txnEditsSeen_ == editsOf(txnName_)) return txn_;
  txn_ = {};
  actAs(nullptr, txnPool_);
  txnPool_.clear();
  txnName_ = name;
  txnEditsSeen_ = editsOf(txnName_);

  OpenTxn opened;
  svn_string_t* author = nullptr;
  check(svn_fs_open_txn(&opened.txn, fs(), name, txnPool_));
  check(svn_fs_txn_root(&opened.root, opened.txn, txnPool_));
  check(svn_fs_txn_prop(&author, opened.txn, SVN_PROP_REVISION_AUTHOR, txnPool_));
  actAs(author ? author->data : nullptr, txnPool_);
  return txn_ = opened;
}

void Repository::txnEdited() {
  if (editsOf(txnName_)++ == txnEditsSeen_) ++txnEditsSeen_;
}

}  // namespace svnjs::repos

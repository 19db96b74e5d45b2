// svn_repos_list fails on a transaction, whose changed nodes have no revision yet.
#include <apr_strings.h>
#include <svn_dirent_uri.h>
#include <svn_hash.h>
#include <svn_props.h>
#include <svn_time.h>

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "repos/root.h"

namespace svnjs::repos {

namespace {

class Lister {
 public:
  explicit Lister(Call& call)
      : call_(call), root_(call), target_(call["path"].relpath()), fetchLocks_(call["fetchLocks"].flag()) {}

  void run() {
    svn_depth_t depth = call_["depth"].depth(svn_depth_immediates);
    Pool pool(call_.pool());
    // A stack of our own, since a tree may be deeper than the thread's.
    std::vector<std::string> waiting = {target_};
    for (bool isTarget = true; !waiting.empty(); isTarget = false) {
      pool.clear();
      check(Call::checkCancelled(&call_));
      const char* path = apr_pstrdup(pool, waiting.back().c_str());
      waiting.pop_back();
      if (emit(path, pool) != svn_node_dir || depth < (isTarget ? svn_depth_files : svn_depth_infinity)) continue;

      apr_hash_t* entries = nullptr;
      check(svn_fs_dir_entries(&entries, root_, path, pool));
      auto children = sorted<svn_fs_dirent_t>(entries);
      for (auto child = children.rbegin(); child != children.rend(); ++child) {
        if (depth == svn_depth_files && child->second->kind != svn_node_file) continue;
        waiting.emplace_back(svn_relpath_join(path, child->first, pool));
      }
    }
  }

 private:
  struct Commit {
    std::optional<std::string> author;
    apr_time_t time = 0;
  };

  svn_node_kind_t emit(const char* relpath, apr_pool_t* pool) {
    const char* path = apr_pstrcat(pool, "/", relpath, SVN_VA_NULL);
    svn_dirent_t dirent{};
    check(svn_fs_node_created_rev(&dirent.created_rev, root_, path, pool));
    check(svn_fs_node_has_props(&dirent.has_props, root_, path, pool));
    dirent.kind = kindOf(root_, path, pool);
    const Commit& commit = commitOf(dirent.created_rev, pool);
    dirent.last_author = commit.author ? commit.author->c_str() : nullptr;
    dirent.time = commit.time;
    svn_lock_t* lock = nullptr;
    if (dirent.kind == svn_node_file) {
      dirent.size = lengthOf(root_, path, pool);
      if (fetchLocks_) check(svn_fs_get_lock(&lock, root_.repository().fs(), path, pool));
    }
    call_.emit(json::dirEntry(svn_relpath_skip_ancestor(target_, relpath), path, dirent, lock));
    return dirent.kind;
  }

  // An invalid revision stands for the transaction.
  const Commit& commitOf(svn_revnum_t revision, apr_pool_t* pool) {
    auto [found, isNew] = commits_.try_emplace(revision);
    Commit& commit = found->second;
    if (!isNew) return commit;
    apr_hash_t* props =
        SVN_IS_VALID_REVNUM(revision) ? revpropsOf(root_.repository().fs(), revision, pool) : root_.revprops();
    if (const char* author = svn_prop_get_value(props, SVN_PROP_REVISION_AUTHOR)) commit.author = author;
    const char* date = svn_prop_get_value(props, SVN_PROP_REVISION_DATE);
    apr_time_t time = 0;
    // In a dirent, zero is no date. One microsecond later is the same Date.
    if (date && succeeded(svn_time_from_cstring(&time, date, pool))) commit.time = time == 0 ? 1 : time;
    return commit;
  }

  Call& call_;
  Root root_;
  const char* target_;
  bool fetchLocks_;
  std::unordered_map<svn_revnum_t, Commit> commits_;
};

}  // namespace

NODE_OPERATION(rootList) { Lister(call).run(); }

}  // namespace svnjs::repos

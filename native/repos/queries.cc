// Opening a repository, and what it can tell without a root.
#include <svn_dirent_uri.h>
#include <svn_version.h>

#include <algorithm>
#include <cstring>

#include "repos/repository.h"

namespace svnjs::repos {

OPERATION(reposOpen) {
  auto repository = std::make_shared<Repository>(call);
  const char* url = nullptr;
  check(svn_uri_get_file_url_from_dirent(&url, repository->path(), call.pool()));
  call.setResult(json::object({{"path", json::localPath(repository->path())}, {"url", url}}));
  call.keep(repository);
}

OPERATION(reposFindRoot) {
  apr_pool_t* pool = call.pool();
  const char* path = direntOf(call["path"], pool);
  const char* root = svn_repos_find_root_path(path, pool);
  if (!root) return;
  // libsvn takes a directory that it cannot look into for a repository.
  svn_node_kind_t kind = svn_node_none;
  for (const char* name : {"format", "db"}) check(svn_io_check_path(svn_dirent_join(root, name, pool), &kind, pool));
  call.setResult(json::object({{"root", json::localPath(root)}, {"below", svn_dirent_skip_ancestor(root, path)}}));
}

OPERATION(reposRevision) {
  call.setResult(json::revision(Repository::of(call).resolve(call["revision"], call.pool())));
}

OPERATION(reposUuid) {
  const char* uuid = nullptr;
  check(svn_fs_get_uuid(Repository::of(call).fs(), &uuid, call.pool()));
  call.setResult(uuid);
}

OPERATION(reposInfo) {
  Repository& repository = Repository::of(call);
  apr_pool_t* pool = call.pool();
  int reposFormat = 0;
  int fsFormat = 0;
  svn_version_t* reposNeeds = nullptr;
  svn_version_t* fsNeeds = nullptr;
  const svn_fs_info_placeholder_t* info = nullptr;
  check(svn_repos_info_format(&reposFormat, &reposNeeds, repository, pool, pool));
  check(svn_fs_info_format(&fsFormat, &fsNeeds, repository.fs(), pool, pool));
  check(svn_fs_info(&info, repository.fs(), pool, pool));
  const auto* fsfs =
      std::strcmp(info->fs_type, SVN_FS_TYPE_FSFS) == 0 ? reinterpret_cast<const svn_fs_fsfs_info_t*>(info) : nullptr;
  bool sharded = fsfs && fsfs->shard_size > 0;
  call.setResult(
      json::object({{"reposFormat", json::number(reposFormat)},
                    {"fsType", info->fs_type},
                    {"fsFormat", json::number(fsFormat)},
                    {"compatibleVersion", "1." + std::to_string(std::max(reposNeeds->minor, fsNeeds->minor))},
                    {"shardSize", sharded ? json::number(fsfs->shard_size) : Json()},
                    {"minUnpackedRevision", sharded ? json::revision(fsfs->min_unpacked_rev) : Json()}}));
}

OPERATION(reposListTransactions) {
  apr_array_header_t* names = nullptr;
  check(svn_fs_list_transactions(&names, Repository::of(call).fs(), call.pool()));
  for (const char* name : Items<const char*>(names)) call.emit(name);
}

}  // namespace svnjs::repos

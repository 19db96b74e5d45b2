#include <svn_dirent_uri.h>

#include "client/records.h"
#include "connection/context.h"
#include "connection/urls.h"

namespace svnjs {

namespace {

Json wcInfo(const svn_wc_info_t* info, apr_pool_t* pool) {
  if (!info) return nullptr;
  json::Array conflicts;
  for (auto* conflict : Items<svn_wc_conflict_description2_t*>(info->conflicts))
    conflicts.add(json::conflict(*conflict));
  Json copyFrom;
  if (info->copyfrom_url) {
    copyFrom = json::object({{"url", info->copyfrom_url}, {"revision", json::revision(info->copyfrom_rev)}});
  }
  return json::object({{"schedule", json::word(info->schedule, {"normal", "add", "delete", "replace"})},
                       {"copyFrom", std::move(copyFrom)},
                       {"checksum", json::checksum(info->checksum, pool)},
                       {"changelist", info->changelist},
                       {"depth", json::depth(info->depth)},
                       {"recordedSize", json::size(info->recorded_size)},
                       {"recordedTime", json::date(info->recorded_time)},
                       {"conflicts", conflicts},
                       {"wcRoot", json::localPath(info->wcroot_abspath)},
                       {"movedFrom", json::localPath(info->moved_from_abspath)},
                       {"movedTo", json::localPath(info->moved_to_abspath)}});
}

Json infoRecord(const char* path, const svn_client_info2_t& info, apr_pool_t* pool) {
  return json::object(
      {{"path", svn_dirent_is_absolute(path) ? json::localPath(path) : path},
       {"url", info.URL},
       {"reposRoot", info.repos_root_URL},
       {"reposUuid", info.repos_UUID},
       {"revision", json::revision(info.rev)},
       {"kind", json::kind(info.kind)},
       {"size", info.kind == svn_node_file ? json::size(info.size) : Json()},
       {"changedRevision", json::revision(info.last_changed_rev)},
       {"changedDate", json::date(info.last_changed_date)},
       {"changedAuthor", info.last_changed_author},
       {"lock", info.lock ? json::lock(info.lock, reposPathBelow(info.repos_root_URL, info.URL, pool)) : Json()},
       {"wcInfo", wcInfo(info.wc_info, pool)}});
}

}  // namespace

OPERATION(info) {
  svn_depth_t depth = call["depth"].depth(svn_depth_infinity);
  Context client(call);
  Callback receiver = [&](const char* path, const svn_client_info2_t* info, apr_pool_t* pool) {
    call.emit(infoRecord(path, *info, pool));
  };
  const char* target = call["target"].target();
  // With no revision at all, libsvn asks the working copy.
  svn_opt_revision_kind peg = svn_path_is_url(target) ? svn_opt_revision_head : svn_opt_revision_unspecified;
  check(svn_client_info4(target, call["pegRevision"].revision(peg), call["revision"].revision(), depth,
                         call["fetchExcluded"].flag(true), call["fetchActualOnly"].flag(true),
                         call["includeExternals"].flag(), call["changelists"].texts(), receiver, &receiver, client,
                         client.pool()));
}

OPERATION(rootUrlFromPath) {
  Context client(call);
  const char* root = nullptr;
  const char* target = call["target"].target();
  check(svn_path_is_url(target)
            ? svn_ra_get_repos_root2(openFollowingRedirects(client, target), &root, client.pool())
            : svn_client_get_repos_root(&root, nullptr, target, client, client.pool(), client.pool()));
  call.setResult(root);
}

}  // namespace svnjs

#include <vector>

#include "connection/context.h"

namespace svnjs {

namespace {

Json statusKind(svn_wc_status_kind kind) {
  return json::word(kind - svn_wc_status_none,
                    {"none", "unversioned", "normal", "added", "missing", "deleted", "replaced", "modified", "merged",
                     "conflicted", "ignored", "obstructed", "external", "incomplete"});
}

Json statusRecord(const svn_client_status_t& status, svn_revnum_t against) {
  std::string reposPath = status.repos_relpath ? std::string("/") + status.repos_relpath : "";
  return json::object({{"path", json::localPath(status.local_abspath)},
                       {"kind", json::kind(status.kind)},
                       {"nodeStatus", statusKind(status.node_status)},
                       {"textStatus", statusKind(status.text_status)},
                       {"propStatus", statusKind(status.prop_status)},
                       {"revision", json::revision(status.revision)},
                       {"againstRevision", json::revision(against)},
                       {"filesize", json::size(status.filesize)},
                       {"versioned", json::boolean(status.versioned)},
                       {"conflicted", json::boolean(status.conflicted)},
                       {"wcIsLocked", json::boolean(status.wc_is_locked)},
                       {"copied", json::boolean(status.copied)},
                       {"switched", json::boolean(status.switched)},
                       {"fileExternal", json::boolean(status.file_external)},
                       {"reposRoot", status.repos_root_url},
                       {"reposUuid", status.repos_uuid},
                       {"reposPath", status.repos_relpath ? Json(reposPath) : Json()},
                       {"changedRevision", json::revision(status.changed_rev)},
                       {"changedDate", json::date(status.changed_date)},
                       {"changedAuthor", status.changed_author},
                       {"lock", json::lock(status.lock, reposPath.c_str())},
                       {"changelist", status.changelist},
                       {"depth", json::depth(status.depth)},
                       {"movedFrom", json::localPath(status.moved_from_abspath)},
                       {"movedTo", json::localPath(status.moved_to_abspath)},
                       {"reposNodeStatus", statusKind(status.repos_node_status)},
                       {"reposTextStatus", statusKind(status.repos_text_status)},
                       {"reposPropStatus", statusKind(status.repos_prop_status)},
                       {"reposLock", json::lock(status.repos_lock)},
                       {"oodKind", json::kind(status.ood_kind)},
                       {"oodChangedRevision", json::revision(status.ood_changed_rev)},
                       {"oodChangedDate", json::date(status.ood_changed_date)},
                       {"oodChangedAuthor", status.ood_changed_author}});
}

}  // namespace

OPERATION(status) {
  Context client(call);
  bool remote = call["checkOutOfDate"].flag(call["update"].flag());

  // libsvn tells which revision it compared with only after the entries, once for the target and each external.
  std::vector<const svn_client_status_t*> held;
  auto release = [&](svn_revnum_t against) {
    for (const svn_client_status_t* status : std::exchange(held, {})) call.emit(statusRecord(*status, against));
  };
  client.observe([&](const svn_wc_notify_t& event) {
    if (event.action == svn_wc_notify_status_completed) release(event.revision);
  });
  Callback receiver = [&](const char*, const svn_client_status_t* status, apr_pool_t*) {
    if (remote) {
      held.push_back(svn_client_status_dup(status, client.pool()));
    } else {
      call.emit(statusRecord(*status, SVN_INVALID_REVNUM));
    }
  };
  check(svn_client_status6(nullptr, client, call["path"].localPath(), call["revision"].revision(svn_opt_revision_head),
                           call["depth"].depth(svn_depth_unknown), call["getAll"].flag(), remote,
                           call["checkWorkingCopy"].flag(true), call["noIgnore"].flag(), call["ignoreExternals"].flag(),
                           call["depthAsSticky"].flag(), call["changelists"].texts(), receiver, &receiver,
                           client.pool()));
  release(SVN_INVALID_REVNUM);
}

}  // namespace svnjs

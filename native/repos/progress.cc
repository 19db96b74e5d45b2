#include "repos/progress.h"

namespace svnjs::repos {

namespace {

struct Progress {
  const char* action = nullptr;
  svn_revnum_t revision = SVN_INVALID_REVNUM;
  svn_revnum_t originalRevision = SVN_INVALID_REVNUM;
  svn_revnum_t startRevision = SVN_INVALID_REVNUM;
  apr_int64_t shard = -1;
  const char* path = nullptr;
  const char* warning = nullptr;
};

// libsvn leaves the fields that an action does not use at zero, which is a revision and a shard like any other.
Progress progressOf(const svn_repos_notify_t& event) {
  Progress progress;
  auto inShard = [&](const char* action) {
    progress.action = action;
    progress.shard = event.shard;
    return progress;
  };
  switch (event.action) {
    case svn_repos_notify_warning:
      progress = {"warning"};
      progress.warning = event.warning_str;
      return progress;
    case svn_repos_notify_dump_rev_end: return {"dumpRevEnd", event.revision};
    case svn_repos_notify_verify_rev_structure: return {"verifyRevStructure", event.revision};
    case svn_repos_notify_verify_rev_end: return {"verifyRevEnd", event.revision};
    case svn_repos_notify_load_txn_start: return {"loadTxnStart", SVN_INVALID_REVNUM, event.old_revision};
    case svn_repos_notify_load_skipped_rev: return {"loadSkippedRev", SVN_INVALID_REVNUM, event.old_revision};
    case svn_repos_notify_load_node_start:
      progress = {"loadNodeStart"};
      progress.path = event.path;
      return progress;
    case svn_repos_notify_load_txn_committed:
      return {"loadTxnCommitted", event.new_revision,
              SVN_IS_VALID_REVNUM(event.old_revision) ? event.old_revision : event.new_revision};
    case svn_repos_notify_hotcopy_rev_range:
      return {"hotcopyRevRange", event.end_revision, SVN_INVALID_REVNUM, event.start_revision};
    case svn_repos_notify_pack_shard_start: return inShard("packShardStart");
    case svn_repos_notify_pack_shard_end: return inShard("packShardEnd");
    case svn_repos_notify_pack_noop: return {"packNoop"};
    case svn_repos_notify_recover_start: return {"recoverStart"};
    case svn_repos_notify_upgrade_start: return {"upgradeStart"};
    case svn_repos_notify_format_bumped: return {"formatBumped"};
    default: return {};
  }
}

template <class Send>
void report(void* baton, const svn_repos_notify_t& event, Send send) {
  svn_error_clear(guard([&] {
    Call& call = *static_cast<Call*>(baton);
    Progress progress = progressOf(event);
    if (!progress.action || !call.wants("onProgress")) return;
    send(call, json::object({{"action", progress.action},
                             {"revision", json::revision(progress.revision)},
                             {"originalRevision", json::revision(progress.originalRevision)},
                             {"startRevision", json::revision(progress.startRevision)},
                             {"shard", json::size(progress.shard)},
                             {"path", progress.path},
                             {"warning", progress.warning}}));
  }));
}

}  // namespace

void askProgress(void* call, const svn_repos_notify_t* event, apr_pool_t*) {
  report(call, *event, [](Call& call, const Json& record) { call.ask("onProgress", record); });
}

void emitProgress(void* call, const svn_repos_notify_t* event, apr_pool_t*) {
  report(call, *event, [](Call& call, const Json& record) { call.emit(record); });
}

}  // namespace svnjs::repos

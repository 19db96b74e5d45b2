#include "client/ranges.h"
#include "client/split_log.h"
#include "core/log_receiver.h"

namespace svnjs {

namespace {

// Where a working copy's node comes from: itself in its base revision, or the source of its copy.
struct Origin {
  svn_revnum_t revision = SVN_INVALID_REVNUM;
  bool copied = false;
};

Origin originOf(const char* path, Context& client) {
  Pool pool(client.pool());
  Origin origin;
  svn_wc_status3_t* status = nullptr;
  // What fails here fails again in the log, which reports it as svn does.
  if (!succeeded(svn_wc_status3(&status, client->wc_ctx, path, pool, pool))) return origin;
  origin.copied = status->copied;
  Callback receiver = [&](const char*, const svn_client_info2_t* info, apr_pool_t*) { origin.revision = info->rev; };
  svn_opt_revision_t local{};
  svn_error_clear(svn_client_info4(path, &local, &local, svn_depth_empty, FALSE, FALSE, FALSE, nullptr, receiver,
                                   &receiver, client, pool));
  return origin;
}

void logRanges(Call& call, Context& client, const apr_array_header_t* ranges) {
  apr_array_header_t* targets = arrayOf(call["target"].target(), client.pool());
  for (const Arg& path : call["paths"].items()) push(targets, path.relpath());
  Callback receiver = LogReceiver(call);
  check(svn_client_log5(targets, call["pegRevision"].revision(), ranges, static_cast<int>(call["limit"].integer(0)),
                        call["discoverChangedPaths"].flag(), call["strictNodeHistory"].flag(),
                        call["includeMergedRevisions"].flag(), logRevprops(call["revprops"], client.pool()), receiver,
                        &receiver, client, client.pool()));
}

// From HEAD if the node has a place there. Else from its origin, as svn always does.
void logWorkingCopy(Call& call, Context& client, svn_opt_revision_range_t& range) {
  Origin origin = originOf(call["target"].target(), client);
  apr_array_header_t* ranges = arrayOf(&range, client.pool());
  try {
    if (!origin.copied) return logRanges(call, client, ranges);
  } catch (const SvnError& error) {
    bool isGone = error.has(SVN_ERR_FS_NOT_FOUND) || error.has(SVN_ERR_CLIENT_UNRELATED_RESOURCES);
    if (!isGone || call.hasOutput()) throw;
  }
  // A start before the end would turn the range round.
  bool endsLater = range.end.kind == svn_opt_revision_number && range.end.value.number > origin.revision;
  if (endsLater && SVN_IS_VALID_REVNUM(origin.revision)) return;
  range.start.kind = svn_opt_revision_base;
  logRanges(call, client, ranges);
}

}  // namespace

OPERATION(log) {
  apr_array_header_t* ranges = readRanges(call["ranges"], call.pool());
  if (ranges->nelts == 0) return;
  svn_opt_revision_range_t& first = *APR_ARRAY_IDX(ranges, 0, svn_opt_revision_range_t*);
  Context client(call);
  if (ranges->nelts == 1 && splitLog(client, first)) return;
  if (call["startsByDefault"].flag() && !svn_path_is_url(call["target"].text())) {
    logWorkingCopy(call, client, first);
  } else {
    logRanges(call, client, ranges);
  }
}

}  // namespace svnjs

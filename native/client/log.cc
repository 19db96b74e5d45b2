#include <algorithm>

#include "client/kept_read.h"
#include "client/ranges.h"
#include "client/split_log.h"
#include "core/log_receiver.h"

namespace svnjs {

namespace {

void logKept(Call& call, KeptRead& target, const svn_opt_revision_range_t& range) {
  svn_revnum_t start = target.number(&range.start);
  svn_revnum_t end = target.number(&range.end);
  target.follow(std::max(start, end));
  if (splitLog(call, target, start, end)) return;
  apr_array_header_t* paths = call["paths"].relpaths();
  if (!paths || paths->nelts == 0) paths = arrayOf("", target.pool());
  Callback receiver = LogReceiver(call);
  check(svn_ra_get_log2(target, paths, start, end, static_cast<int>(call["limit"].integer(0)),
                        call["discoverChangedPaths"].flag(), call["strictNodeHistory"].flag(),
                        call["includeMergedRevisions"].flag(), logRevprops(call["revprops"], target.pool()), receiver,
                        &receiver, target.pool()));
}

}  // namespace

OPERATION(log) {
  apr_array_header_t* ranges = readRanges(call["ranges"], call.pool());
  if (ranges->nelts == 0) return;
  auto read = [&](KeptRead& target) { logKept(call, target, *APR_ARRAY_IDX(ranges, 0, svn_opt_revision_range_t*)); };
  if (ranges->nelts == 1 && KeptRead::attempt(call, call["target"], read)) return;

  Context client(call);
  apr_array_header_t* targets = arrayOf(call["target"].target(), client.pool());
  for (const Arg& path : call["paths"].items()) push(targets, path.relpath());
  Callback receiver = LogReceiver(call);
  check(svn_client_log5(targets, call["pegRevision"].revision(), ranges, static_cast<int>(call["limit"].integer(0)),
                        call["discoverChangedPaths"].flag(), call["strictNodeHistory"].flag(),
                        call["includeMergedRevisions"].flag(), logRevprops(call["revprops"], client.pool()), receiver,
                        &receiver, client, client.pool()));
}

}  // namespace svnjs

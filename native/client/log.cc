#include "client/context.h"
#include "client/ranges.h"
#include "core/log_receiver.h"

namespace svnjs {

OPERATION(log) {
  Context client(call);
  apr_array_header_t* targets = arrayOf(call["target"].target(), client.pool());
  for (const Arg& path : call["paths"].items()) push(targets, path.relpath());
  apr_array_header_t* ranges = readRanges(call["ranges"], client.pool());
  if (ranges->nelts == 0) return;
  Callback receiver = LogReceiver(call);
  check(svn_client_log5(targets, call["pegRevision"].revision(), ranges, static_cast<int>(call["limit"].integer(0)),
                        call["discoverChangedPaths"].flag(), call["strictNodeHistory"].flag(),
                        call["includeMergedRevisions"].flag(), logRevprops(call["revprops"], client.pool()), receiver,
                        &receiver, client, client.pool()));
}

}  // namespace svnjs

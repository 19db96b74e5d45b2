#include "client/outcome.h"
#include "client/targets.h"

namespace svnjs {

namespace {

// libsvn would end the whole call at the first path that is not versioned.
apr_array_header_t* versionedPaths(Call& call, Context& client) {
  apr_array_header_t* paths = makeArray<const char*>(client.pool());
  for (const char* path : Items<const char*>(changedTargets(client, call["paths"].localPaths()))) {
    if (isKnown(client, path)) push(paths, path);
  }
  return paths;
}

}  // namespace

OPERATION(addToChangelist) {
  Context client(call);
  svn_depth_t depth = call["depth"].depth(svn_depth_empty);
  if (depth == svn_depth_empty) failOnSkips(client, SVN_ERR_CLIENT_IS_DIRECTORY, "is a directory: give a depth");
  check(svn_client_add_to_changelist(versionedPaths(call, client), call["changelist"].text(), depth,
                                     call["changelists"].texts(), client, client.pool()));
}

OPERATION(removeFromChangelists) {
  Context client(call);
  check(svn_client_remove_from_changelists(versionedPaths(call, client), call["depth"].depth(svn_depth_empty),
                                           call["changelists"].texts(), client, client.pool()));
}

OPERATION(getChangelist) {
  Context client(call);
  Callback receiver = [&](const char* path, const char* changelist, apr_pool_t*) {
    if (changelist) call.emit(json::object({{"path", json::localPath(path)}, {"changelist", changelist}}));
  };
  check(svn_client_get_changelists(call["path"].localPath(), call["changelists"].texts(),
                                   call["depth"].depth(svn_depth_infinity), receiver, &receiver, client,
                                   client.pool()));
}

}  // namespace svnjs

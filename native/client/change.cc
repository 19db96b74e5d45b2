#include <apr_strings.h>
#include <svn_dirent_uri.h>
#include <svn_hash.h>

#include "client/externals.h"
#include "client/outcome.h"
#include "client/targets.h"
#include "core/commit_receiver.h"
#include "windows/paths.h"

namespace svnjs {

namespace {

apr_array_header_t* copySources(const Arg& sources, const Arg& dest, Context& client) {
  apr_pool_t* pool = client.pool();
  apr_array_header_t* result = makeArray<svn_client_copy_source_t*>(pool);
  for (const Arg& given : sources.items()) {
    auto* source = make<svn_client_copy_source_t>(pool);
    *source = {changedTarget(sourceFor(given["target"].named("sources"), dest, client), pool),
               given["revision"].revision(), given["pegRevision"].revision()};
    push(result, source);
  }
  return result;
}

apr_hash_t* externalsToPin(const Arg& definitions, apr_pool_t* pool) {
  if (!definitions.given()) return nullptr;
  apr_hash_t* result = apr_hash_make(pool);
  for (const Arg& definition : definitions.items()) {
    const char* directory = definition["target"].named("externalsToPin").target();
    apr_array_header_t* externals = nullptr;
    check(svn_wc_parse_externals_description3(&externals, directory, definition["externals"].text(), FALSE, pool));
    svn_hash_sets(result, directory, externals);
  }
  return result;
}

}  // namespace

OPERATION(add) {
  Context client(call);
  client.readMimeTypes();
  for (const char* path : Items<const char*>(changedTargets(client, call["paths"].localPaths()))) {
    Pool pool(client.pool());
    check(Call::checkCancelled(&call));
    try {
      check(svn_client_add5(path, call["depth"].depth(svn_depth_infinity), call["force"].flag(),
                            call["noIgnore"].flag(), !call["autoprops"].flag(true), call["addParents"].flag(), client,
                            pool));
    } catch (const SvnError& error) {
      // As svn does, go on to the other paths.
      if (!error.has(SVN_ERR_ENTRY_EXISTS) && !error.has(SVN_ERR_WC_PATH_NOT_FOUND)) throw;
      call.addFailure(path, error.get());
    }
  }
}

OPERATION(remove) {
  Context client(call);
  check(svn_client_delete4(changedTargets(client, call["targets"].targets()), call["force"].flag(),
                           call["keepLocal"].flag(), call["revprops"].props(), receiveCommit, &call, client,
                           client.pool()));
}

OPERATION(mkdir) {
  Context client(call);
  check(svn_client_mkdir4(changedTargets(client, call["targets"].targets()), call["makeParents"].flag(),
                          call["revprops"].props(), receiveCommit, &call, client, client.pool()));
}

OPERATION(copy) {
  Context client(call);
  apr_array_header_t* sources = copySources(call["sources"], call["dest"], client);
  if (sources->nelts == 0) return;
  check(svn_client_copy7(sources, changedTarget(call["dest"].target(), client.pool()), call["copyAsChild"].flag(true),
                         call["makeParents"].flag(), call["ignoreExternals"].flag(), call["metadataOnly"].flag(),
                         call["pinExternals"].flag(), externalsToPin(call["externalsToPin"], client.pool()),
                         call["revprops"].props(), receiveCommit, &call, client, client.pool()));
}

OPERATION(move) {
  Context client(call);
  apr_array_header_t* sources = changedTargets(client, call["sources"].targets());
  if (sources->nelts == 0) return;
  const char* dest = changedTarget(call["dest"].target(), client.pool());
#ifdef _WIN32
  dest = windows::moveDestination(APR_ARRAY_IDX(sources, 0, const char*), dest, call["dest"].text(), client.pool());
#endif
  // libsvn sees this itself, except for the repository root, where it trips an assertion.
  for (const char* source : Items<const char*>(sources)) {
    if (svn_path_is_url(source) && svn_path_is_url(dest) && svn_uri_skip_ancestor(source, dest, client.pool())) {
      throw SvnError(SVN_ERR_UNSUPPORTED_FEATURE, std::string("Cannot move URL '") + source + "' into itself");
    }
  }
  check(svn_client_move7(sources, dest, call["moveAsChild"].flag(true), call["makeParents"].flag(),
                         call["allowMixedRevisions"].flag(), call["metadataOnly"].flag(), call["revprops"].props(),
                         receiveCommit, &call, client, client.pool()));
#ifdef _WIN32
  if (!call["metadataOnly"].flag()) windows::finishRename(dest, client.pool());
#endif
}

OPERATION(revert) {
  Context client(call);
  failOnSkips(client, SVN_ERR_UNVERSIONED_RESOURCE, "is not under version control");
  apr_array_header_t* paths = changedTargets(client, call["paths"].localPaths());
  // First, since the revert may take their definitions away. The list grows as it is read.
  for (int i = 0; call["includeExternals"].flag() && i < paths->nelts; ++i) {
    for (const std::string& root :
         externalCheckoutsBelow(APR_ARRAY_IDX(paths, i, const char*), client, client.pool())) {
      push(paths, apr_pstrdup(client.pool(), root.c_str()));
    }
  }
  check(svn_client_revert4(paths, call["depth"].depth(svn_depth_empty), call["changelists"].texts(),
                           call["clearChangelists"].flag(), call["metadataOnly"].flag(), !call["removeAdded"].flag(),
                           client, client.pool()));
}

}  // namespace svnjs

#include "client/outcome.h"
#include "client/resolver.h"
#include "client/targets.h"

namespace svnjs {

namespace {

svn_depth_t resolvingDepth(const Call& call) {
  return call["depthIsSticky"].flag() ? svn_depth_unknown : call["depth"].depth(svn_depth_unknown);
}

}  // namespace

OPERATION(checkout) {
  Context client(call);
  Outcome outcome(client);
  const char* url = call["url"].url();
  const svn_opt_revision_t* peg = call["pegRevision"].revision(svn_opt_revision_head);
  svn_revnum_t revision = SVN_INVALID_REVNUM;
  check(svn_client_checkout3(&revision, url, changedTarget(call["path"].localPath(), call.pool()), peg,
                             call["revision"].revision(peg), call["depth"].depth(svn_depth_unknown),
                             call["ignoreExternals"].flag(), call["allowUnverObstructions"].flag(), client,
                             client.pool()));
  // svn's checkout resolves nothing by itself.
  if (call.wants("resolveConflict")) Resolver(client).resolveNew(outcome.conflicts(), svn_depth_empty);
  call.setResult(outcome.take(revision));
}

OPERATION(update) {
  Context client(call);
  Outcome outcome(client);
  json::Array outcomes;
  apr_array_header_t* paths = call["paths"].localPaths();
  int outside = 0;
  // One at a time, so that each has its own outcome.
  for (const char* path : Items<const char*>(paths)) {
    Pool pool(client.pool());
    apr_array_header_t* revisions = nullptr;
    svn_revnum_t revision = SVN_INVALID_REVNUM;
    try {
      check(svn_client_update4(&revisions, arrayOf(path, pool), call["revision"].revision(svn_opt_revision_head),
                               call["depth"].depth(svn_depth_unknown), call["depthIsSticky"].flag(),
                               call["ignoreExternals"].flag(), call["allowUnverObstructions"].flag(),
                               call["addsAsModification"].flag(), call["makeParents"].flag(), client, pool));
      if (revisions->nelts > 0) revision = APR_ARRAY_IDX(revisions, 0, svn_revnum_t);
    } catch (const SvnError& error) {
      // As for svn, a path outside any working copy is skipped, unless all are.
      if (error.get()->apr_err != SVN_ERR_WC_NOT_WORKING_COPY || ++outside == paths->nelts) throw;
    }
    Resolver(client).resolveNew(outcome.conflicts(), resolvingDepth(call));
    outcomes.add(outcome.take(revision));
  }
  call.setResult(call["single"].flag() ? Json::raw(outcomes.items()) : Json(outcomes));
}

OPERATION(switchTo) {
  Context client(call);
  Outcome outcome(client);
  const svn_opt_revision_t* peg = call["pegRevision"].revision(svn_opt_revision_head);
  svn_revnum_t revision = SVN_INVALID_REVNUM;
  check(svn_client_switch3(&revision, call["path"].localPath(), call["url"].url(), peg, call["revision"].revision(peg),
                           call["depth"].depth(svn_depth_unknown), call["depthIsSticky"].flag(),
                           call["ignoreExternals"].flag(), call["allowUnverObstructions"].flag(),
                           call["ignoreAncestry"].flag(), client, client.pool()));
  Resolver(client).resolveNew(outcome.conflicts(), resolvingDepth(call));
  call.setResult(outcome.take(revision));
}

OPERATION(exportTree) {
  Context client(call);
  Outcome outcome(client);
  const char* source = call["source"].target();
  svn_revnum_t revision = SVN_INVALID_REVNUM;
  check(svn_client_export5(
      &revision, source, changedTarget(call["path"].localPath(), call.pool()), call["pegRevision"].revision(),
      call["revision"].revision(), call["force"].flag(), call["ignoreExternals"].flag(), call["ignoreKeywords"].flag(),
      call["depth"].depth(svn_depth_infinity), call["nativeEol"].text(nullptr), client, client.pool()));
  call.setResult(outcome.take(revision));
}

}  // namespace svnjs

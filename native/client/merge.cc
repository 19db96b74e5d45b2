#include "client/outcome.h"
#include "client/ranges.h"
#include "client/resolver.h"
#include "client/targets.h"

namespace svnjs {

namespace {

bool isEmpty(const svn_opt_revision_range_t& range) {
  if (range.start.kind != range.end.kind) return false;
  if (range.start.kind == svn_opt_revision_number) return range.start.value.number == range.end.value.number;
  return range.start.kind != svn_opt_revision_date || range.start.value.date == range.end.value.date;
}

// Both kinds of merge take the same parameters after those that say what to merge.
template <class Function, class... What>
void merge(Call& call, Context& client, Function function, What... what) {
  Outcome outcome(client);
  Resolver resolver(client);
  resolver.askDuringMerge();
  bool ignoreAncestry = call["ignoreAncestry"].flag();
  bool dryRun = call["dryRun"].flag();
  svn_depth_t depth = call["depth"].depth(svn_depth_unknown);
  const char* wcPath = changedTarget(call["wcPath"].localPath(), client.pool());
  // Conflicts stop a merge that has ranges still to go. As svn does, start it again once they are resolved.
  for (std::set<std::string> stops;;) {
    Pool pool(client.pool());
    std::optional<SvnError> stop;
    try {
      check(function(what..., wcPath, depth, call["ignoreMergeinfo"].flag(ignoreAncestry), ignoreAncestry,
                     call["force"].flag(), call["recordOnly"].flag(), dryRun, call["allowMixedRevisions"].flag(),
                     call["mergeOptions"].texts(), client, pool));
    } catch (const SvnError& error) {
      if (!error.has(SVN_ERR_WC_FOUND_CONFLICT)) throw;
      stop = error;
    }
    if (!dryRun) resolver.resolveNew(outcome.conflicts(), depth);
    if (!stop) break;
    // The message names the range. With no mergeinfo to tell what is done, the same one could stop it for ever.
    if (dryRun || !outcome.conflicts().empty() || !stops.insert(stop->what()).second) {
      call.addFailure(wcPath, stop->get());
      break;
    }
  }
  call.setResult(outcome.take());
}

}  // namespace

OPERATION(merge) {
  Context client(call);
  const char* source = call["source"].target();
  apr_array_header_t* ranges = readRanges(call["ranges"], client.pool());
  for (auto* range : Items<svn_opt_revision_range_t*>(ranges)) {
    if (isEmpty(*range)) call["ranges"].refuse("has a range with equal ends. To merge one revision, use changes.");
  }
  merge(call, client, svn_client_merge_peg5, source, ranges, call["pegRevision"].revision(headOrWorking(source)));
}

OPERATION(mergeTrees) {
  Context client(call);
  merge(call, client, svn_client_merge5, call["source1"].target(), call["revision1"].revision(),
        call["source2"].target(), call["revision2"].revision());
}

OPERATION(mergeinfo) {
  Context client(call);
  const char* source = call["source"].target();
  const char* target = call["target"].target();
  const svn_opt_revision_t* sourcePeg = call["sourcePegRevision"].revision(svn_opt_revision_head);
  const svn_opt_revision_t* targetPeg =
      call["targetPegRevision"].revision(svn_path_is_url(target) ? svn_opt_revision_head : svn_opt_revision_base);
  Callback receiver = [&](svn_log_entry_t* entry, apr_pool_t*) { call.emit(json::revision(entry->revision)); };
  check(svn_client_mergeinfo_log2(call["show"].choice({{"merged", true}, {"eligible", false}}, true), target, targetPeg,
                                  source, sourcePeg, call["range"]["start"].revision(), call["range"]["end"].revision(),
                                  receiver, &receiver, TRUE, call["depth"].depth(svn_depth_empty),
                                  makeArray<const char*>(client.pool()), client, client.pool()));
}

}  // namespace svnjs

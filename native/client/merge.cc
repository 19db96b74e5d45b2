#include "client/outcome.h"
#include "client/ranges.h"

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
  bool ignoreAncestry = call["ignoreAncestry"].flag();
  const char* wcPath = call["wcPath"].localPath();
  try {
    check(function(what..., wcPath, call["depth"].depth(svn_depth_unknown),
                   call["ignoreMergeinfo"].flag(ignoreAncestry), ignoreAncestry, call["force"].flag(),
                   call["recordOnly"].flag(), call["dryRun"].flag(), call["allowMixedRevisions"].flag(),
                   call["mergeOptions"].texts(), client, client.pool()));
  } catch (const SvnError& error) {
    // Conflicts stopped it with ranges still to go. The caller needs to know both.
    if (!error.has(SVN_ERR_WC_FOUND_CONFLICT)) throw;
    call.addFailure(wcPath, error.get());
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
  const svn_opt_revision_t* sourcePeg =
      call["sourcePegRevision"].revision(svn_path_is_url(source) ? svn_opt_revision_head : svn_opt_revision_base);
  Callback receiver = [&](svn_log_entry_t* entry, apr_pool_t*) { call.emit(json::revision(entry->revision)); };
  check(svn_client_mergeinfo_log2(call["show"].choice({{"merged", true}, {"eligible", false}}, true), target,
                                  call["targetPegRevision"].revision(headOrWorking(target)), source, sourcePeg,
                                  call["range"]["start"].revision(), call["range"]["end"].revision(), receiver,
                                  &receiver, TRUE, call["depth"].depth(svn_depth_empty),
                                  makeArray<const char*>(client.pool()), client, client.pool()));
}

}  // namespace svnjs

#include "client/context.h"
#include "client/records.h"

namespace svnjs {

namespace {

// Two targets at a revision each, or one target, followed from its peg to two revisions.
struct Comparison {
  explicit Comparison(Call& call)
      : target(call["target"].target()),
        target2(call["target2"].given() ? call["target2"].target() : nullptr),
        peg(call["pegRevision"].revision(headOrWorking(target))),
        revision1(call["revision1"].revision(svn_path_is_url(target) ? svn_opt_revision_head : svn_opt_revision_base)),
        revision2(call["revision2"].revision(headOrWorking(target2 ? target2 : target))),
        depth(call["depth"].depth(svn_depth_infinity)),
        ignoreAncestry(call["ignoreAncestry"].flag(true)),
        changelists(call["changelists"].texts()) {}

  const char* target;
  const char* target2;
  const svn_opt_revision_t* peg;
  const svn_opt_revision_t* revision1;
  const svn_opt_revision_t* revision2;
  svn_depth_t depth;
  bool ignoreAncestry;
  apr_array_header_t* changelists;
};

}  // namespace

OPERATION(diff) {
  Context client(call);
  Comparison sides(call);
  auto run = [&](auto function, auto... what) {
    check(function(call["diffOptions"].texts(), what...,
                   call["relativeToDir"].given() ? call["relativeToDir"].localPath() : nullptr, sides.depth,
                   sides.ignoreAncestry, !call["diffAdded"].flag(true), !call["diffDeleted"].flag(true),
                   call["showCopiesAsAdds"].flag(), call["ignoreContentType"].flag(), call["ignoreProperties"].flag(),
                   call["propertiesOnly"].flag(), call["useGitDiffFormat"].flag(),
                   call["prettyPrintMergeinfo"].flag(true), call["headerEncoding"].text("UTF-8"), call.output(),
                   svn_stream_empty(client.pool()), sides.changelists, client, client.pool()));
  };
  if (sides.target2) {
    run(svn_client_diff7, sides.target, sides.revision1, sides.target2, sides.revision2);
  } else {
    run(svn_client_diff_peg7, sides.target, sides.peg, sides.revision1, sides.revision2);
  }
}

OPERATION(diffSummarize) {
  Context client(call);
  Comparison sides(call);
  Callback receiver = [&](const svn_client_diff_summarize_t* change, apr_pool_t*) {
    call.emit(
        json::object({{"path", change->path},
                      {"summarizeKind", json::word(change->summarize_kind, {"normal", "added", "modified", "deleted"})},
                      {"propChanged", json::boolean(change->prop_changed)},
                      {"kind", json::kind(change->node_kind)}}));
  };
  auto run = [&](auto function, auto... what) {
    check(function(what..., sides.depth, sides.ignoreAncestry, sides.changelists, receiver, &receiver, client,
                   client.pool()));
  };
  if (sides.target2) {
    run(svn_client_diff_summarize2, sides.target, sides.revision1, sides.target2, sides.revision2);
  } else {
    run(svn_client_diff_summarize_peg2, sides.target, sides.peg, sides.revision1, sides.revision2);
  }
}

}  // namespace svnjs

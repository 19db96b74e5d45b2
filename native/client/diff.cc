#include <cstring>

#include "client/summary_shortcut.h"
#include "client/targets.h"

namespace svnjs {

namespace {

bool isLocal(const svn_opt_revision_t* revision) {
  return revision->kind == svn_opt_revision_base || revision->kind == svn_opt_revision_working;
}

svn_opt_revision_kind oldSideOf(const char* target, const char* target2) {
  if (svn_path_is_url(target)) return svn_opt_revision_head;
  return target2 && std::strcmp(target, target2) != 0 ? svn_opt_revision_working : svn_opt_revision_base;
}

// Two targets at a revision each, or one target, followed from its peg to two revisions.
struct Comparison {
  Comparison(Call& call, Context& client)
      : target(sourceFor(call["target"], call["target2"], client)),
        target2(call["target2"].given() ? sourceFor(call["target2"], call["target"], client) : nullptr),
        peg(call["pegRevision"].revision(headOrWorking(target))),
        revision1(call["revision1"].revision(oldSideOf(target, target2))),
        revision2(call["revision2"].revision(headOrWorking(target2 ? target2 : target))),
        depth(call["depth"].depth(svn_depth_unknown)),
        ignoreAncestry(call["ignoreAncestry"].flag(true)),
        changelists(call["changelists"].texts()) {
    // libsvn follows a peg only through the repository.
    if (!target2 && isLocal(revision1) && isLocal(revision2)) target2 = target;
  }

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
  Comparison sides(call, client);
  const char* relativeTo = call["relativeToDir"].given() ? call["relativeToDir"].localPath() : nullptr;
  // libsvn forgets `relativeTo` in "Index: PATH (added)" and "(deleted)", each of which it writes in one piece.
  std::string absoluteIndex = relativeTo ? std::string("Index: ") + relativeTo + "/" : "";
  Callback write = [&](const char* data, apr_size_t* length) {
    std::string_view piece(data, *length);
    if (relativeTo && piece.substr(0, absoluteIndex.size()) == absoluteIndex) {
      call.write("Index: ");
      piece.remove_prefix(absoluteIndex.size());
    }
    call.write(piece);
  };
  svn_stream_t* output = svn_stream_create(&write, client.pool());
  svn_stream_set_write(output, write);

  bool ignoreContentType = call["ignoreContentType"].flag(
      client.configured(SVN_CONFIG_SECTION_MISCELLANY, SVN_CONFIG_OPTION_DIFF_IGNORE_CONTENT_TYPE));
  auto run = [&](auto function, auto... what) {
    check(function(call["diffOptions"].texts(), what..., relativeTo, sides.depth, sides.ignoreAncestry,
                   !call["diffAdded"].flag(true), !call["diffDeleted"].flag(true), call["showCopiesAsAdds"].flag(),
                   ignoreContentType, call["ignoreProperties"].flag(), call["propertiesOnly"].flag(),
                   call["useGitDiffFormat"].flag(), call["prettyPrintMergeinfo"].flag(true),
                   call["headerEncoding"].text("UTF-8"), output, svn_stream_empty(client.pool()), sides.changelists,
                   client, client.pool()));
  };
  if (sides.target2) {
    run(svn_client_diff7, sides.target, sides.revision1, sides.target2, sides.revision2);
  } else {
    run(svn_client_diff_peg7, sides.target, sides.peg, sides.revision1, sides.revision2);
  }
}

OPERATION(diffSummarize) {
  Context client(call);
  Comparison sides(call, client);
  Callback receiver = [&](const svn_client_diff_summarize_t* change, apr_pool_t*) {
    call.emit(
        json::object({{"path", change->path},
                      {"summarizeKind", json::word(change->summarize_kind, {"normal", "added", "modified", "deleted"})},
                      {"propChanged", json::boolean(change->prop_changed)},
                      {"kind", json::kind(change->node_kind)}}));
  };
  SummaryShortcut shortcut;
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

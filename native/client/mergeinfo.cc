#include <svn_dirent_uri.h>

#include "client/targets.h"
#include "core/log_receiver.h"

namespace svnjs {

namespace {

template <class Receive>
void readMergeinfo(Call& call, const apr_array_header_t* revprops, Receive receive) {
  Context client(call);
  const char* target = call["target"].target();
  svn_opt_revision_kind targetPeg = svn_path_is_url(target) ? svn_opt_revision_head : svn_opt_revision_base;
  Callback receiver = receive;
  // Always with the changed paths, from which libsvn tells whether a revision was merged in full.
  check(svn_client_mergeinfo_log2(
      call["show"].choice({{"merged", true}, {"eligible", false}}, true), target,
      call["targetPegRevision"].revision(targetPeg), sourceFor(call["source"], call["target"], client),
      call["sourcePegRevision"].revision(svn_opt_revision_head), call["range"]["start"].revision(),
      call["range"]["end"].revision(), receiver, &receiver, TRUE, call["depth"].depth(svn_depth_empty), revprops,
      client, client.pool()));
}

}  // namespace

OPERATION(mergeinfo) {
  auto receive = [&](svn_log_entry_t* entry, apr_pool_t*) { call.emit(json::revision(entry->revision)); };
  readMergeinfo(call, makeArray<const char*>(call.pool()), receive);
}

OPERATION(mergeinfoLog) { readMergeinfo(call, logRevprops(call["revprops"], call.pool()), LogReceiver(call)); }

OPERATION(suggestMergeSources) {
  Context client(call);
  const char* target = call["target"].target();
  apr_array_header_t* urls = nullptr;
  check(svn_client_suggest_merge_sources(&urls, target, call["pegRevision"].revision(headOrWorking(target)), client,
                                         client.pool()));
  // libsvn joins paths with a leading slash, and so may give one URL twice, in two spellings.
  std::set<std::string> seen;
  for (const char* given : Items<const char*>(urls)) {
    const char* url = nullptr;
    check(svn_uri_canonicalize_safe(&url, nullptr, given, client.pool(), client.pool()));
    if (seen.insert(url).second) call.emit(url);
  }
}

}  // namespace svnjs

// How nodes changed over time.
#include <apr_strings.h>
#include <svn_props.h>

#include <algorithm>

#include "core/log_receiver.h"
#include "ra/session.h"
#include "ra/windows.h"

namespace svnjs::ra {

SESSION_OPERATION(raGetLog) {
  apr_array_header_t* paths = call["paths"].relpaths();
  if (paths->nelts == 0) push(paths, "");
  Callback receiver = [&, log = LogReceiver(call)](svn_log_entry_t* entry, apr_pool_t* pool) mutable {
    ra.begin();
    log(entry, pool);
  };
  // Over HTTP, libsvn takes the greater of the two numbers for the peg revision, so HEAD must be one.
  svn_revnum_t start = ra.revision(call["revisionStart"]);
  svn_revnum_t end = ra.revision(call["revisionEnd"]);
  check(svn_ra_get_log2(ra, paths, start, end, static_cast<int>(call["limit"].integer(0)),
                        call["discoverChangedPaths"].flag(), call["strictNodeHistory"].flag(),
                        call["includeMergedRevisions"].flag(), logRevprops(call["revprops"], ra.pool()), receiver,
                        &receiver, ra.pool()));
}

SESSION_OPERATION(raGetLocations) {
  const char* path = call["path"].relpath();
  svn_revnum_t peg = ra.revision(call["pegRevision"]);
  apr_array_header_t* revisions = makeArray<svn_revnum_t>(ra.pool());
  for (const Arg& revision : call["revisions"].items()) push(revisions, ra.revision(revision));
  apr_hash_t* locations = apr_hash_make(ra.pool());
  if (std::string_view(ra.reposPath(path)) == "/") {
    // The root never moves, and a server with access rules refuses to trace it.
    svn_revnum_t latest = ra.latest();
    for (const svn_revnum_t& revision : Items<svn_revnum_t>(revisions)) {
      svn_revnum_t later = std::max(revision, peg);
      if (later > latest) throw SvnError(SVN_ERR_FS_NO_SUCH_REVISION, "No such revision " + std::to_string(later));
      apr_hash_set(locations, &revision, sizeof revision, "/");
    }
  } else if (revisions->nelts > 0) {
    check(svn_ra_get_locations(ra, &locations, path, peg, revisions, ra.pool()));
  }
  json::Dictionary result;
  for (const svn_revnum_t& revision : Items<svn_revnum_t>(revisions)) {
    auto* location = static_cast<const char*>(apr_hash_get(locations, &revision, sizeof revision));
    if (location) result.add(std::to_string(revision).c_str(), location);
  }
  call.setResult(result);
}

SESSION_OPERATION(raGetLocationSegments) {
  svn_revnum_t peg = ra.revision(call["pegRevision"]);
  svn_revnum_t start = call["revisionStart"].given() ? ra.revision(call["revisionStart"]) : peg;
  svn_revnum_t end = call["revisionEnd"].given() ? ra.revision(call["revisionEnd"]) : 0;
  // The server would fail an assertion.
  if (start > peg) call["revisionStart"].refuse("must not be later than pegRevision");
  if (end > start) call["revisionEnd"].refuse("must not be later than revisionStart: segments run backwards in time");
  Callback receiver = [&](svn_location_segment_t* segment, apr_pool_t* pool) {
    ra.begin();
    call.emit(json::object({{"rangeStart", json::revision(segment->range_start)},
                            {"rangeEnd", json::revision(segment->range_end)},
                            {"path", segment->path ? apr_pstrcat(pool, "/", segment->path, SVN_VA_NULL) : nullptr}}));
  };
  check(svn_ra_get_location_segments(ra, call["path"].relpath(), peg, start, end, receiver, &receiver, ra.pool()));
}

SESSION_OPERATION(raGetDeletedRev) {
  const char* path = call["path"].relpath();
  svn_revnum_t peg = ra.revision(call["pegRevision"]);
  svn_revnum_t end = ra.revision(call["endRevision"]);
  svn_revnum_t deleted = SVN_INVALID_REVNUM;
  if (end != peg) check(svn_ra_get_deleted_rev(ra, path, peg, end, &deleted, ra.pool()));
  call.setResult(json::revision(deleted));
}

// Emits the events of lib/ra/events.ts: a `fileRevision` for each, then the windows of its text if that changed.
SESSION_OPERATION(raFileRevs) {
  bool wantsText = call["wantsText"].flag();
  Callback windows = [&](svn_txdelta_window_t* window) { emitWindow(call, 0, window); };
  Callback receiver = [&](const char* path, svn_revnum_t revision, apr_hash_t* revprops, svn_boolean_t resultOfMerge,
                          svn_txdelta_window_handler_t* handler, void** baton, apr_array_header_t* changes,
                          apr_pool_t*) {
    ra.begin();
    json::Dictionary propChanges;
    for (const svn_prop_t& change : Items<svn_prop_t>(changes))
      propChanges.add(change.name, json::propValue(change.value));
    call.emit(json::object({{"type", "fileRevision"},
                            {"path", path},
                            {"revision", json::revision(revision)},
                            {"revprops", json::props(revprops)},
                            {"resultOfMerge", json::boolean(resultOfMerge)},
                            {"propChanges", propChanges},
                            {"textModified", handler != nullptr}}));
    if (!handler) return;
    *handler = wantsText ? static_cast<svn_txdelta_window_handler_t>(windows) : svn_delta_noop_window_handler;
    *baton = &windows;
  };
  svn_revnum_t start = ra.revision(call["revisionStart"]);
  svn_revnum_t end = ra.revision(call["revisionEnd"]);
  const char* path = call["path"].relpath();
  try {
    check(svn_ra_get_file_revs2(ra, path, start, end, call["includeMergedRevisions"].flag(), receiver, &receiver,
                                ra.pool()));
  } catch (const SvnError& error) {
    // libsvn says "not a file" of a missing path too.
    svn_node_kind_t kind = svn_node_unknown;
    if (error.has(SVN_ERR_FS_NOT_FILE)) check(svn_ra_check_path(ra, path, std::max(start, end), &kind, ra.pool()));
    if (kind != svn_node_none) throw;
    throw SvnError(SVN_ERR_FS_NOT_FOUND, std::string("File not found: revision ") +
                                             std::to_string(std::max(start, end)) + ", path '" + ra.reposPath(path) +
                                             "'");
  }
}

}  // namespace svnjs::ra

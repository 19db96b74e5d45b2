// The requests that the repository answers by driving an editor.
#include <utility>

#include "ra/commands.h"
#include "ra/edit_events.h"

namespace svnjs::ra {

namespace {

// Sends the caller's report, which lib/ra/reporter.ts has checked, and receives the edit.
class Report {
 public:
  Report(Call& call, Exchange& ra)
      : target(call["target"].given() ? call["target"].relpath() : ""),
        depth(call["depth"].depth(svn_depth_unknown)),
        revision(ra.revision(call["revision"])),
        events(call, ra),
        call_(call),
        ra_(ra) {}

  void send() {
    try {
      followCommands(call_, ra_,
                     [&](auto type, const Arg& command, apr_pool_t* pool) { describe(type, command, pool); });
    } catch (...) {
      svn_error_clear(reporter->abort_report(baton, ra_.pool()));
      throw;
    }
    check(reporter->finish_report(baton, ra_.pool()));
    events.closeEdit();
  }

  const char* const target;
  const svn_depth_t depth;
  const svn_revnum_t revision;
  EditEvents events;
  const svn_ra_reporter3_t* reporter = nullptr;
  void* baton = nullptr;

 private:
  bool belowRoot() const { return std::string_view(ra_.url()) != ra_.reposRoot(); }

  void describe(std::string_view type, const Arg& command, apr_pool_t* pool) {
    const char* path = command["path"].relpath();
    if (type == "deletePath") return check(reporter->delete_path(baton, path, pool));
    svn_revnum_t pathRevision = command["revision"].revnum();
    svn_depth_t pathDepth = command["depth"].depth(svn_depth_infinity);
    bool startEmpty = command["startEmpty"].flag();
    // Revision 0 is the usual way to say "I have nothing", but libsvn wants the session's URL to exist in it.
    if (type == "setPath" && startEmpty && pathRevision == 0 && !*path && !*target && belowRoot()) {
      events.reportRootAs(std::exchange(pathRevision, revision));
    }
    const char* lockToken = command["lockToken"].text(nullptr);
    check(type == "setPath" ? reporter->set_path(baton, path, pathRevision, pathDepth, startEmpty, lockToken, pool)
                            : reporter->link_path(baton, path, ra_.ownUrl(command["url"]), pathRevision, pathDepth,
                                                  startEmpty, lockToken, pool));
  }

  Call& call_;
  Exchange& ra_;
};

svn_revnum_t lowWaterMark(const Call& call) { return static_cast<svn_revnum_t>(call["lowWaterMark"].integer(0)); }

}  // namespace

SESSION_OPERATION(raDoUpdate) {
  Report report(call, ra);
  check(svn_ra_do_update3(ra, &report.reporter, &report.baton, report.revision, report.target, report.depth,
                          call["sendCopyfromArgs"].flag(), call["ignoreAncestry"].flag(), report.events.editor(),
                          &report.events, ra.pool(), ra.pool()));
  report.send();
}

SESSION_OPERATION(raDoSwitch) {
  const char* url = ra.ownUrl(call["url"]);
  Report report(call, ra);
  check(svn_ra_do_switch3(ra, &report.reporter, &report.baton, report.revision, report.target, report.depth, url,
                          call["sendCopyfromArgs"].flag(), call["ignoreAncestry"].flag(), report.events.editor(),
                          &report.events, ra.pool(), ra.pool()));
  report.send();
}

SESSION_OPERATION(raDoStatus) {
  Report report(call, ra);
  check(svn_ra_do_status2(ra, &report.reporter, &report.baton, report.target, report.revision, report.depth,
                          report.events.editor(), &report.events, ra.pool()));
  report.send();
}

SESSION_OPERATION(raDoDiff) {
  const char* url = ra.ownUrl(call["url"]);
  Report report(call, ra);
  check(svn_ra_do_diff3(ra, &report.reporter, &report.baton, report.revision, report.target, report.depth,
                        call["ignoreAncestry"].flag(true), call["textDeltas"].flag(true), url, report.events.editor(),
                        &report.events, ra.pool()));
  report.send();
}

SESSION_OPERATION(raReplay) {
  svn_revnum_t revision = ra.revision(call["revision"]);
  EditEvents events(call, ra);
  check(svn_ra_replay(ra, revision, lowWaterMark(call), call["sendDeltas"].flag(true), events.editor(), &events,
                      ra.pool()));
  events.closeEdit();
}

SESSION_OPERATION(raReplayRange) {
  svn_revnum_t start = ra.revision(call["start"]);
  svn_revnum_t end = ra.revision(call["end"]);
  EditEvents events(call, ra);
  auto begin = [](svn_revnum_t revision, void* baton, const svn_delta_editor_t** editor, void** edit,
                  apr_hash_t* revprops, apr_pool_t*) {
    auto* events = static_cast<EditEvents*>(baton);
    *editor = events->editor();
    *edit = events;
    return guard([&] {
      events->emit(json::object(
          {{"type", "revision"}, {"revision", json::revision(revision)}, {"revprops", json::props(revprops)}}));
    });
  };
  auto finish = [](svn_revnum_t, void* events, const svn_delta_editor_t*, void*, apr_hash_t*, apr_pool_t*) {
    return guard([&] { static_cast<EditEvents*>(events)->closeEdit(); });
  };
  // Over HTTP, libsvn asks for many revisions at once, so a missing one would cut short those before it.
  if (start <= end && end > ra.latest()) {
    throw SvnError(SVN_ERR_FS_NO_SUCH_REVISION, "No such revision " + std::to_string(end));
  }
  if (start <= end) {
    check(svn_ra_replay_range(ra, start, end, lowWaterMark(call), call["sendDeltas"].flag(true), begin, finish, &events,
                              ra.pool()));
  }
  events.emit(json::object({{"type", "endOfRange"}}));
}

}  // namespace svnjs::ra

#pragma once

#include <svn_delta.h>

#include <optional>

#include "ra/session.h"

namespace svnjs::ra {

// An editor that emits each call as an event of lib/ra/events.ts, so that a drive needs no round trip for each.
// It is its own edit baton.
class EditEvents {
 public:
  EditEvents(Call& call, Exchange& ra);

  const svn_delta_editor_t* editor() const { return editor_; }
  void emit(const Json& event);
  // The base revision to give for the root, in place of the one that the server sends.
  void reportRootAs(svn_revnum_t revision) { rootRevision_ = revision; }
  // Not left to the editor's close_edit, which a replay never calls.
  void closeEdit() { emit(json::object({{"type", "closeEdit"}})); }

 private:
  friend struct EditFunctions;

  Call& call_;
  Exchange& ra_;
  const bool entryProps_;
  svn_delta_editor_t* editor_;
  std::optional<svn_revnum_t> rootRevision_;
  apr_int64_t lastNode_ = 0;
};

}  // namespace svnjs::ra

#pragma once

#include <vector>

#include "repos/root.h"

namespace svnjs::repos {

// One path that a revision or a transaction touches.
struct Change {
  const char* path = nullptr;
  char action = 'M';
  svn_node_kind_t kind = svn_node_unknown;
  bool textModified = false;
  // Whether they really differ from those of the source: libsvn also records a property set to the value it had.
  bool propsModified = false;
  Location copyFrom;
  // Where the node that had this path is. Below a copied directory, that is below the source of the copy.
  Location before;

  bool adds() const { return action == 'A' || action == 'R'; }
  bool deletes() const { return action == 'D' || action == 'R'; }
  // Where the node's history goes on, if it has any.
  Location source() const { return adds() ? copyFrom : before; }
};

// In path order, so that a directory comes before all that is below it.
std::vector<Change> changesOf(Call& call, const Root& root);

}  // namespace svnjs::repos

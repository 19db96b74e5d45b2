#pragma once

#include <set>
#include <string>
#include <vector>

#include "client/ensure/safekeeping.h"
#include "connection/context.h"

namespace svnjs {

// Holds the disk against what a working copy has on record. libsvn's status cannot serve: it follows a link that has
// replaced a directory, and does not look into the directories on the way to an external.
class Sweep {
 public:
  // Deletes all that is not on record. Unless `keepsExternals`, that includes externals.
  Sweep(Context& client, bool keepsExternals) : client_(client), keepsExternals_(keepsExternals) {}
  // Deletes nothing, and hands what obstructs a node or the way to an external to `safekeeping`.
  Sweep(Context& client, Safekeeping& safekeeping) : client_(client), safekeeping_(&safekeeping) {}

  // Sweeps the working copy at `root`, and gives the roots of the externals that it finds there, which it has not.
  std::vector<std::string> run(const std::string& root);

 private:
  void visit(const std::string& root, const std::string& path, std::vector<std::string>& found);
  svn_node_kind_t recordedKind(const std::string& root, const std::string& path, bool isLink, apr_pool_t* pool) const;
  bool leadsToExternal(const std::string& path) const;

  Context& client_;
  Safekeeping* safekeeping_ = nullptr;
  bool keepsExternals_ = true;
  // Of all the working copies so far, since one may define an external inside another.
  std::set<std::string> externals_;
};

}  // namespace svnjs

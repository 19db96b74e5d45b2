#pragma once

#include <set>
#include <string>

#include "connection/context.h"

namespace svnjs {

// The paths of the externals that the svn:externals at and below `path` define, as they are checked out and as they
// have been edited. Those that externals define in turn are not among them. Some may not be on the disk.
std::set<std::string> externalsBelow(const char* path, Context& client);

// Whether `path` is a real directory with an administrative directory of its own.
bool isWorkingCopyRoot(const std::string& path, apr_pool_t* pool);

}  // namespace svnjs

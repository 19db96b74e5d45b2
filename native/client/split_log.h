#pragma once

#include "connection/context.h"

namespace svnjs {

// Reads a long log of a whole file:// repository on several cores, since its time goes into opening two files for
// each revision. False if the log is not of that kind. Someone's server is never given more connections for one call.
bool splitLog(Context& client, const svn_opt_revision_range_t& range);

}  // namespace svnjs

#pragma once

#include "client/kept_read.h"

namespace svnjs {

// Reads a long log of a whole file:// repository on several cores, since its time goes into opening two files for
// each revision. False if the log is not of that kind. Someone's server is never given more connections for one call.
bool splitLog(Call& call, KeptRead& target, svn_revnum_t start, svn_revnum_t end);

}  // namespace svnjs

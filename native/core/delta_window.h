#pragma once

#include <svn_delta.h>

#include "core/json.h"

namespace svnjs::json {

// In the shape of lib/core/delta-window.ts.
Json deltaWindow(const svn_txdelta_window_t& window);

}  // namespace svnjs::json

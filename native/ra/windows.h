#pragma once

#include <svn_delta.h>

#include "core/call.h"

// Delta windows on their way to and from JavaScript.
namespace svnjs::ra {

// Emits a `window` event of lib/ra/events.ts for the file `node`, or `endOfDelta` for null.
void emitWindow(Call& call, apr_int64_t node, const svn_txdelta_window_t* window);

// A window that lib/ra/windows.ts has checked and packed. libsvn trusts every number in it. It refers to `packed`.
svn_txdelta_window_t* readWindow(const Arg& packed, apr_pool_t* pool);

}  // namespace svnjs::ra

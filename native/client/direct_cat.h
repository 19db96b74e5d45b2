#pragma once

#include "connection/context.h"

namespace svnjs {

// Does the call's `cat` of a URL on libsvn_ra, in a third of the round trips that libsvn_client takes. It need only get
// success right. False means that nothing was output, and that the caller must ask libsvn_client, which is also how a
// dropped connection is replaced.
bool catDirectly(Context& client);

}  // namespace svnjs

#pragma once

#include "core/call.h"

namespace svnjs {

// Call just before asking the repository at `url` to finish a commit. From then on, the call's failure leaves it
// unknown whether the commit landed, unless the error is the repository's refusal of that one request.
void awaitVerdict(Call& call, const char* url);

}  // namespace svnjs

#pragma once

namespace svnjs {

// Has SQLite reuse the journal of a working copy that is being checked out. Call it before any worker starts.
void reuseCheckoutJournals();

}  // namespace svnjs

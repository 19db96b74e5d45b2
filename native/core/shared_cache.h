#pragma once

namespace svnjs {

// Empties the cache of repository data that libsvn keeps for the whole process. It is keyed by UUID and path, so a
// repository that is deleted and rebuilt with both the same would give the old one's bytes.
void emptySharedCache() noexcept;

}  // namespace svnjs

#include "core/shared_cache.h"

#include <svn_error.h>
#include <svn_version.h>

#include "core/symbols.h"

namespace svnjs {

// No public function does this. These two are looked up by name, so that a libsvn without them still loads.
void emptySharedCache() noexcept {
  static const auto get = findInLibraryOf<void* (*)()>(&svn_subr_version, "svn_cache__get_global_membuffer_cache");
  static const auto clear = findInLibraryOf<svn_error_t* (*)(void*)>(&svn_subr_version, "svn_cache__membuffer_clear");
  if (void* cache = get && clear ? get() : nullptr) svn_error_clear(clear(cache));
}

}  // namespace svnjs

#include "core/shared_cache.h"

#include <svn_error.h>
#include <svn_version.h>

#ifdef LIBSVN_BUNDLED
#include <private/svn_cache.h>
#else
#include "core/symbols.h"
#endif

namespace svnjs {

// No public function does this.
void emptySharedCache() noexcept {
#ifdef LIBSVN_BUNDLED
  if (svn_membuffer_t* cache = svn_cache__get_global_membuffer_cache())
    svn_error_clear(svn_cache__membuffer_clear(cache));
#else
  // Looked up by name, so that a libsvn without them still loads.
  static const auto get = findInLibraryOf<void* (*)()>(&svn_subr_version, "svn_cache__get_global_membuffer_cache");
  static const auto clear = findInLibraryOf<svn_error_t* (*)(void*)>(&svn_subr_version, "svn_cache__membuffer_clear");
  if (void* cache = get && clear ? get() : nullptr) svn_error_clear(clear(cache));
#endif
}

}  // namespace svnjs

#include "core/shared_cache.h"

#include <dlfcn.h>
#include <svn_error.h>
#include <svn_version.h>

namespace svnjs {

// No public function does this. These two are looked up by name, so that a libsvn without them still loads.
void emptySharedCache() noexcept {
  Dl_info library;
  if (!dladdr(reinterpret_cast<void*>(&svn_subr_version), &library)) return;
  static void* const subr = dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
  auto get = reinterpret_cast<void* (*)()>(dlsym(subr, "svn_cache__get_global_membuffer_cache"));
  auto clear = reinterpret_cast<svn_error_t* (*)(void*)>(dlsym(subr, "svn_cache__membuffer_clear"));
  if (void* cache = get && clear ? get() : nullptr) svn_error_clear(clear(cache));
}

}  // namespace svnjs

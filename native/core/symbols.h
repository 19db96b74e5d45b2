#pragma once

#include <dlfcn.h>

namespace svnjs {

// The function `name` of the loaded library that defines `neighbour`, or null.
template <class Function, class Neighbour>
Function findInLibraryOf(Neighbour* neighbour, const char* name) noexcept {
  Dl_info found;
  if (!dladdr(reinterpret_cast<void*>(neighbour), &found)) return nullptr;
  void* library = dlopen(found.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
  return library ? reinterpret_cast<Function>(dlsym(library, name)) : nullptr;
}

}  // namespace svnjs

#pragma once

// Standing in for a function that libsvn or one of its libraries calls, where no callback would do:
//
//   STAND_IN(apr_socket_close, apr_status_t, apr_socket_t* socket) {
//     return ORIGINAL(apr_socket_close, apr_version)(socket);
//   }
//
// ORIGINAL also takes any other function of the library that has the original. Both exist only if CAN_STAND_IN is
// defined, and the addon must work without them.
#if defined(LIBSVN_BUNDLED)

// The bundled libraries are compiled to call it by this name.
#define CAN_STAND_IN
#define STAND_IN(name, Result, ...) extern "C" Result svnjs_##name(__VA_ARGS__)
#define ORIGINAL(name, neighbour) name

#elif defined(__ELF__)

#include "core/symbols.h"

// The dynamic linker finds the addon's definition first, for the libraries that the addon loads and no others.
#define CAN_STAND_IN
#define STAND_IN(name, Result, ...) extern "C" [[gnu::visibility("default")]] Result name(__VA_ARGS__)
#define ORIGINAL(name, neighbour)                                                                \
  [] {                                                                                           \
    static const auto original = svnjs::findInLibraryOf<decltype(&(name))>(&(neighbour), #name); \
    return original;                                                                             \
  }()

#endif

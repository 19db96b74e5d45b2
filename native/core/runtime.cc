#include "core/runtime.h"

#include <apr_general.h>
#include <svn_dso.h>
#include <svn_fs.h>
#include <svn_pools.h>
#include <svn_utf.h>
#include <svn_version.h>

#include <mutex>
#include <string>

#ifndef _WIN32
#include <dlfcn.h>
#endif

#include "core/error.h"

#if SVN_VER_MAJOR != 1 || SVN_VER_MINOR < 14
#error "libsvn 1.14 or later is needed"
#endif

namespace svnjs {

namespace {

svn_error_t* onMalfunction(svn_boolean_t canReturn, const char* file, int line, const char* expression) {
  svn_error_t* error = svn_error_raise_on_malfunction(TRUE, file, line, expression);
  // Here libsvn would abort the process. Unwinding through its frames is the lesser evil.
  if (!canReturn) throw SvnError(error);
  return error;
}

// Node unloads an addon when the worker thread that loaded it ends, but our threads may still be running its code.
void stayLoaded() {
#ifdef _WIN32
  HMODULE self = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     reinterpret_cast<const wchar_t*>(&stayLoaded), &self);
#else
  Dl_info self;
  if (dladdr(reinterpret_cast<void*>(&stayLoaded), &self)) {
    dlopen(self.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
  }
#endif
}

// An older Subversion has the same library names, so it loads, and would end the process at the first missing function.
void requireVersion() {
  int minor = svn_subr_version()->minor;
  if (minor < 14) throw std::runtime_error("Subversion 1." + std::to_string(minor) + " is older than 1.14");
}

void initialize() {
  requireVersion();
  stayLoaded();
  if (apr_initialize() != APR_SUCCESS) throw std::runtime_error("Cannot initialise APR");
  svn_error_set_malfunction_handler(onMalfunction);
  check(svn_dso_initialize2());
  // Node never calls setlocale and hooks get no environment, so file names are taken as UTF-8, as Node takes them.
  svn_utf_initialize2(TRUE, processPool());
  check(svn_fs_initialize(processPool()));
}

}  // namespace

apr_pool_t* processPool() { return apr_allocator_owner_get(svn_pool_create_allocator(TRUE)); }

void initializeRuntime() {
  static std::once_flag once;
  std::call_once(once, initialize);
}

}  // namespace svnjs

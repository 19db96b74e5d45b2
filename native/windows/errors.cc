// The names and messages of Windows' own errors.
#include <apr_errno.h>
#include <apr_strings.h>
#include <svn_error.h>

#include <array>
#include <cstring>

#include "core/stand_in.h"
#include "windows/win32.h"

// From Node. uv.h cannot be included beside APR's headers.
extern "C" int uv_translate_sys_error(int);
extern "C" const char* uv_err_name(int);

namespace {

bool isFromWindows(apr_status_t status) { return status > APR_OS_START_SYSERR; }

}  // namespace

// The name that Node gives to the same failure.
STAND_IN(svn_error_symbolic_name, const char*, apr_status_t status) {
  if (!isFromWindows(status)) return ORIGINAL(svn_error_symbolic_name, svn_error_clear)(status);
  int error = APR_TO_OS_ERROR(status);
  if (error == WSAHOST_NOT_FOUND || error == WSANO_DATA) return "ENOTFOUND";
  if (error == WSATRY_AGAIN) return "EAI_AGAIN";
  const char* name = uv_err_name(uv_translate_sys_error(error));
  return std::strcmp(name, "UNKNOWN") == 0 ? nullptr : name;
}

// APR gives the message in the ANSI code page, where libsvn is told to expect UTF-8.
STAND_IN(apr_strerror, char*, apr_status_t status, char* buffer, apr_size_t size) {
  std::array<wchar_t, 512> wide{};
  constexpr DWORD kFlags = FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK;
  DWORD length = isFromWindows(status)
                     ? FormatMessageW(kFlags, nullptr, APR_TO_OS_ERROR(status), 0, wide.data(), wide.size(), nullptr)
                     : 0;
  if (length == 0) return ORIGINAL(apr_strerror, apr_version)(status, buffer, size);
  while (length > 0 && wide[length - 1] == L' ') --length;
  std::string text = svnjs::windows::toUtf8({wide.data(), length});
  while (text.size() >= size && length > 0) text = svnjs::windows::toUtf8({wide.data(), --length});
  apr_cpystrn(buffer, text.c_str(), size);
  return buffer;
}

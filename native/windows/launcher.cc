// What a hook's .cmd launcher needs. See lib/hooks/cmd-launcher.ts.
#include "windows/win32.h"
// After windows.h.
#include <winternl.h>

#include "core/call.h"

namespace svnjs::windows {

namespace {

void require(bool succeeded) {
  if (!succeeded) check(svn_error_wrap_apr(apr_get_os_error(), "Cannot read the command line that started the hook"));
}

template <class Item>
void readFrom(const Handle& process, const void* address, Item* items, size_t count = 1) {
  require(ReadProcessMemory(process.get(), address, items, count * sizeof(Item), nullptr));
}

}  // namespace

OPERATION(commandLineOf) {
  auto id = static_cast<DWORD>(call["pid"].integer());
  Handle process(OpenProcess(PROCESS_QUERY_INFORMATION | PROCESS_VM_READ, FALSE, id), CloseHandle);
  require(process != nullptr);
  PROCESS_BASIC_INFORMATION basics{};
  require(NtQueryInformationProcess(process.get(), ProcessBasicInformation, &basics, sizeof basics, nullptr) >= 0);
  RTL_USER_PROCESS_PARAMETERS* parameters = nullptr;
  readFrom(process, &basics.PebBaseAddress->ProcessParameters, &parameters);
  UNICODE_STRING place{};
  readFrom(process, &parameters->CommandLine, &place);
  std::wstring line(place.Length / sizeof(wchar_t), L'\0');
  readFrom(process, place.Buffer, line.data(), line.size());
  call.setResult(std::string_view(toUtf8(line)));
}

// The path in 8.3 names, where the volume has them.
OPERATION(shortPath) {
  std::wstring path = toWide(call["path"].text());
  std::wstring brief(GetShortPathNameW(path.c_str(), nullptr, 0), L'\0');
  DWORD length = GetShortPathNameW(path.c_str(), brief.data(), static_cast<DWORD>(brief.size()));
  call.setResult(std::string_view(toUtf8(length > 0 && length < brief.size() ? brief.substr(0, length) : path)));
}

}  // namespace svnjs::windows

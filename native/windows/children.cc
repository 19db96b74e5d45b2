// How hooks, tunnels and diff programs are started. On Windows a child gets every handle that is inheritable at that
// moment, and APR's are so while it starts another. A process that gets a hook's pipe holds up the commit.
#include <apr_portable.h>
#include <apr_strings.h>
#include <svn_io.h>

#include <algorithm>
#include <cwchar>
#include <vector>

#include "core/error.h"
#include "core/pool.h"
#include "core/stand_in.h"
#include "core/text.h"
#include "windows/win32.h"

namespace svnjs::windows {

namespace {

// Those of a child's standard streams that it can inherit, each once.
std::vector<HANDLE> streamsOf(const STARTUPINFOW& startup) {
  std::vector<HANDLE> handles;
  if (!(startup.dwFlags & STARTF_USESTDHANDLES)) return handles;
  for (HANDLE handle : {startup.hStdInput, startup.hStdOutput, startup.hStdError}) {
    DWORD flags = 0;
    bool inheritable =
        handle != INVALID_HANDLE_VALUE && GetHandleInformation(handle, &flags) && (flags & HANDLE_FLAG_INHERIT);
    if (inheritable && std::find(handles.begin(), handles.end(), handle) == handles.end()) handles.push_back(handle);
  }
  return handles;
}

class HandleList {
 public:
  explicit HandleList(std::vector<HANDLE>& handles) {
    SIZE_T size = sizeof memory_;
    initialised_ = InitializeProcThreadAttributeList(get(), 1, 0, &size);
    valid_ = initialised_ && UpdateProcThreadAttribute(get(), 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, handles.data(),
                                                       handles.size() * sizeof(HANDLE), nullptr, nullptr);
  }
  ~HandleList() {
    if (initialised_) DeleteProcThreadAttributeList(get());
  }
  HandleList(const HandleList&) = delete;
  HandleList& operator=(const HandleList&) = delete;

  bool valid() const { return valid_; }
  LPPROC_THREAD_ATTRIBUTE_LIST get() { return reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(memory_); }

 private:
  alignas(void*) char memory_[256];
  bool initialised_;
  bool valid_;
};

// A hook's environment, which by default is ours. It tells a hook of libsvn/hooks that it need not escape its reasons.
const char* const* hookEnvironment(const char* const* given, apr_pool_t* pool) {
  constexpr std::string_view kName = "LIBSVN_HOOK_ENCODING=";
  apr_array_header_t* all = makeArray<const char*>(pool);
  for (const char* const* each = given; each && *each; ++each) push(all, *each);
  std::unique_ptr<wchar_t, decltype(&FreeEnvironmentStringsW)> own(given ? nullptr : GetEnvironmentStringsW(),
                                                                   FreeEnvironmentStringsW);
  for (const wchar_t* each = own.get(); each && *each; each += std::wcslen(each) + 1) {
    push<const char*>(all, apr_pstrdup(pool, toUtf8(each).c_str()));
  }
  Items<const char*> items(all);
  if (std::none_of(items.begin(), items.end(), [&](std::string_view item) { return item.rfind(kName, 0) == 0; })) {
    push<const char*>(all, apr_pstrcat(pool, kName.data(), "utf8", SVN_VA_NULL));
  }
  push<const char*>(all, nullptr);
  return reinterpret_cast<const char* const*>(all->elts);
}

apr_file_t* temporaryFile(apr_pool_t* pool) {
  apr_file_t* file = nullptr;
  check(svn_io_open_unique_file3(&file, nullptr, nullptr, svn_io_file_del_on_close, pool, pool));
  return file;
}

apr_file_t* rewound(apr_file_t* file) {
  HANDLE handle = nullptr;
  apr_os_file_get(&handle, file);
  SetFilePointer(handle, 0, nullptr, FILE_BEGIN);
  return file;
}

// A batch file prints in the console's code page. libsvn takes all for UTF-8, and would drop a reason that is not.
apr_file_t* asUtf8(apr_file_t* file, apr_pool_t* pool) {
  svn_stringbuf_t* printed = nullptr;
  check(svn_stringbuf_from_aprfile(&printed, rewound(file), pool));
  std::string text(printed->data, printed->len);
  if (!isUtf8(text)) text = toUtf8(toWide(text, GetConsoleOutputCP() ? GetConsoleOutputCP() : CP_OEMCP));
  apr_file_t* converted = temporaryFile(pool);
  apr_off_t start = 0;
  check(svn_io_file_write_full(converted, text.data(), text.size(), nullptr, pool));
  check(svn_io_file_seek(converted, APR_SET, &start, pool));
  return converted;
}

}  // namespace

}  // namespace svnjs::windows

// The child gets its standard streams and nothing else.
STAND_IN(CreateProcessW, BOOL, const wchar_t* program, wchar_t* command, SECURITY_ATTRIBUTES* processSecurity,
         SECURITY_ATTRIBUTES* threadSecurity, BOOL, DWORD flags, void* environment, const wchar_t* folder,
         STARTUPINFOW* startup, PROCESS_INFORMATION* child) {
  using namespace svnjs::windows;
  std::vector<HANDLE> handles = streamsOf(*startup);
  HandleList list(handles);
  STARTUPINFOEXW extended{*startup, nullptr};
  if (!handles.empty()) {
    if (!list.valid()) return FALSE;
    extended.StartupInfo.cb = sizeof extended;
    extended.lpAttributeList = list.get();
    flags |= EXTENDED_STARTUPINFO_PRESENT;
  }
  // In a program with no console, each hook would open a window.
  if (!GetConsoleCP()) flags |= CREATE_NO_WINDOW;
  return ORIGINAL(CreateProcessW, CloseHandle)(program, command, processSecurity, threadSecurity, !handles.empty(),
                                               flags, environment, folder, &extended.StartupInfo, child);
}

// APR takes it for a function of another DLL, and so calls it through this.
extern "C" {
auto* __imp_svnjs_CreateProcessW = &svnjs_CreateProcessW;
}

// Node's own children still get whatever is inheritable. So a hook writes to files, whose end nobody has to wait for.
STAND_IN(svn_io_start_cmd3, svn_error_t*, apr_proc_t* child, const char* folder, const char* program,
         const char* const* args, const char* const* environment, svn_boolean_t inherit, svn_boolean_t pipeIn,
         apr_file_t* in, svn_boolean_t pipeOut, apr_file_t* out, svn_boolean_t pipeErr, apr_file_t* err,
         apr_pool_t* pool) {
  using namespace svnjs;
  using namespace svnjs::windows;
  auto start = ORIGINAL(svn_io_start_cmd3, svn_io_stat);
  if (pipeIn || !pipeErr) {
    return start(child, folder, program, args, environment, inherit, pipeIn, in, pipeOut, out, pipeErr, err, pool);
  }
  return guard([&] {
    if (pipeOut) out = temporaryFile(pool);
    err = temporaryFile(pool);
    check(start(child, folder, program, args, hookEnvironment(environment, pool), inherit, FALSE, in, FALSE, out, FALSE,
                err, pool));
    WaitForSingleObject(child->hproc, INFINITE);
    if (pipeOut) child->out = rewound(out);
    child->err = asUtf8(err, pool);
  });
}

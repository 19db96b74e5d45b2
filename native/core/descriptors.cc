// APR opens a child's pipes, its copies of a child's files, and temporary files without close-on-exec, which is safe
// only with one thread. Here Node or another call may fork at any moment. A process that inherits a hook's pipe holds
// up the commit for as long as it lives, and one that inherits a file being checked out keeps it from being run.
//
// So the addon stands in for the APR functions that open these, and opens them close-on-exec from the start. It does so
// where libsvn calls APR, since calls within APR cannot be reached on systems that link it with -Bsymbolic.
#include "core/descriptors.h"

#include "core/stand_in.h"

#if defined(CAN_STAND_IN) && !defined(_WIN32)

#include <apr_portable.h>
#include <apr_strings.h>
#include <apr_thread_proc.h>
#include <apr_version.h>
#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <random>
#include <string_view>

#include "core/runtime.h"

namespace {

constexpr int kStandardStreams = 3;

// One standard stream of the child that this thread is about to start.
struct Stream {
  bool piped;
  apr_file_t* file;
  // What the child is to have as this stream, from just before the fork. 0 leaves it the parent's.
  int childEnd;
};

thread_local std::array<Stream, kStandardStreams> streams;

class Descriptor {
 public:
  Descriptor() = default;
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  // Above the standard streams, so that the child's dup2 of one cannot overwrite another.
  apr_status_t copy(int original) {
    number_ = fcntl(original, F_DUPFD_CLOEXEC, kStandardStreams);
    return number_ < 0 ? errno : APR_SUCCESS;
  }
  int number() const { return number_; }

 private:
  int number_ = -1;
};

apr_status_t openPipe(bool childReads, Descriptor& childEnd, apr_file_t** parentEnd, apr_pool_t* pool) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) return errno;
  int child = ends[childReads ? 0 : 1];
  apr_status_t status = childEnd.copy(child);
  close(child);
  apr_os_pipe_put_ex(parentEnd, &ends[childReads ? 1 : 0], TRUE, pool);
  return status;
}

apr_status_t copyFile(apr_file_t* file, Descriptor& childEnd) {
  apr_os_file_t original = -1;
  apr_os_file_get(&original, file);
  return childEnd.copy(original);
}

// Runs in the child, between fork and exec. A copy made by dup2 is not close-on-exec.
apr_status_t connectStreams(void*) {
  for (int number = 0; number < kStandardStreams; ++number) {
    if (streams[number].childEnd > 0) dup2(streams[number].childEnd, number);
  }
  return APR_SUCCESS;
}

apr_status_t useFile(int number, apr_file_t* childEnd, const apr_file_t* parentEnd) {
  streams[number].file = childEnd;
  return childEnd && !parentEnd ? APR_SUCCESS : APR_ENOTIMPL;
}

void randomise(char* letters, size_t count) {
  constexpr std::string_view kAlphabet = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
  thread_local std::mt19937_64 random(
      static_cast<uint64_t>(std::chrono::steady_clock::now().time_since_epoch().count()) ^
      reinterpret_cast<uintptr_t>(&streams));
  for (size_t i = 0; i < count; ++i) letters[i] = kAlphabet[random() % kAlphabet.size()];
}

constexpr size_t kRandomLetters = 6;

// Makes a new file, whose name it writes over the XXXXXX that `path` ends in.
apr_status_t createUnique(apr_file_t** file, char* path, apr_int32_t flags, apr_pool_t* pool) {
  constexpr int kTries = 10000;
  flags |= APR_FOPEN_READ | APR_FOPEN_WRITE | APR_FOPEN_CREATE | APR_FOPEN_EXCL;
  apr_status_t status = APR_EEXIST;
  for (int tries = 0; tries < kTries && APR_STATUS_IS_EEXIST(status); ++tries) {
    randomise(path + std::strlen(path) - kRandomLetters, kRandomLetters);
    status = apr_file_open(file, path, flags, APR_FPROT_UREAD | APR_FPROT_UWRITE, pool);
  }
  return status;
}

bool takesFiles(const char* folder, apr_pool_t* pool) {
  apr_file_t* file = nullptr;
  char* path = apr_pstrcat(pool, folder, "/svn-XXXXXX", nullptr);
  if (createUnique(&file, path, APR_FOPEN_DELONCLOSE, pool) != APR_SUCCESS) return false;
  bool written = apr_file_putc('\n', file) == APR_SUCCESS;
  return apr_file_close(file) == APR_SUCCESS && written;
}

}  // namespace

void svnjs::keepDescriptorsPrivate() {
  static std::once_flag once;
  std::call_once(once,
                 [] { apr_pool_cleanup_register(processPool(), nullptr, apr_pool_cleanup_null, connectStreams); });
}

STAND_IN(apr_procattr_create, apr_status_t, apr_procattr_t** attributes, apr_pool_t* pool) {
  streams = {};
  return ORIGINAL(apr_procattr_create, apr_version)(attributes, pool);
}

// libsvn asks only for pipes that block.
STAND_IN(apr_procattr_io_set, apr_status_t, apr_procattr_t*, apr_int32_t in, apr_int32_t out, apr_int32_t err) {
  int number = 0;
  for (apr_int32_t kind : {in, out, err}) {
    if (kind != APR_NO_PIPE && kind != APR_FULL_BLOCK) return APR_ENOTIMPL;
    streams[number++].piped = kind == APR_FULL_BLOCK;
  }
  return APR_SUCCESS;
}

STAND_IN(apr_procattr_child_in_set, apr_status_t, apr_procattr_t*, apr_file_t* childEnd, apr_file_t* parentEnd) {
  return useFile(STDIN_FILENO, childEnd, parentEnd);
}

STAND_IN(apr_procattr_child_out_set, apr_status_t, apr_procattr_t*, apr_file_t* childEnd, apr_file_t* parentEnd) {
  return useFile(STDOUT_FILENO, childEnd, parentEnd);
}

STAND_IN(apr_procattr_child_err_set, apr_status_t, apr_procattr_t*, apr_file_t* childEnd, apr_file_t* parentEnd) {
  return useFile(STDERR_FILENO, childEnd, parentEnd);
}

STAND_IN(apr_proc_create, apr_status_t, apr_proc_t* process, const char* program, const char* const* args,
         const char* const* env, apr_procattr_t* attributes, apr_pool_t* pool) {
  std::array<Descriptor, kStandardStreams> childEnds;
  std::array<apr_file_t*, kStandardStreams> parentEnds{};
  apr_status_t status = APR_SUCCESS;
  for (int number = 0; number < kStandardStreams && status == APR_SUCCESS; ++number) {
    Stream& stream = streams[number];
    if (stream.piped) {
      status = openPipe(number == STDIN_FILENO, childEnds[number], &parentEnds[number], pool);
    } else if (stream.file) {
      status = copyFile(stream.file, childEnds[number]);
    }
    stream.childEnd = childEnds[number].number();
  }
  if (status == APR_SUCCESS) {
    status = ORIGINAL(apr_proc_create, apr_version)(process, program, args, env, attributes, pool);
  }
  streams = {};
  process->in = parentEnds[STDIN_FILENO];
  process->out = parentEnds[STDOUT_FILENO];
  process->err = parentEnds[STDERR_FILENO];
  return status;
}

// `path` ends in XXXXXX. libsvn always gives flags, and they always make a new file.
STAND_IN(apr_file_mktemp, apr_status_t, apr_file_t** file, char* path, apr_int32_t flags, apr_pool_t* pool) {
  if (flags != 0 && std::strlen(path) >= kRandomLetters) return createUnique(file, path, flags, pool);
  return ORIGINAL(apr_file_mktemp, apr_version)(file, path, flags, pool);
}

// APR tries a folder by making a file in it. These are its first choices, in its order.
STAND_IN(apr_temp_dir_get, apr_status_t, const char** found, apr_pool_t* pool) {
  std::array<const char*, 4> folders{std::getenv("TMPDIR"), std::getenv("TMP"), std::getenv("TEMP"), "/tmp"};
  for (const char* folder : folders) {
    if (!folder || !*folder || !takesFiles(folder, pool)) continue;
    *found = apr_pstrdup(pool, folder);
    return APR_SUCCESS;
  }
  return ORIGINAL(apr_temp_dir_get, apr_version)(found, pool);
}

#else

void svnjs::keepDescriptorsPrivate() {}

#endif

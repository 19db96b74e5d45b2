// Writers of a repository keep each other out with APR's file locks. Those are fcntl locks as APR is released, but
// flock locks on Debian, and on Linux neither kind sees the other. The bundled build cannot know which kind the
// machine's svnserve or Apache takes, so it takes both.
#ifdef __linux__

#include <apr_portable.h>
#include <linux/magic.h>
#include <sys/file.h>
#include <sys/vfs.h>

#include <cerrno>
#include <cstdint>

#include "core/stand_in.h"

namespace {

// As the kernel has them. Older headers lack the two.
constexpr uint32_t kCifs = 0xFF534D42;
constexpr uint32_t kSmb2 = 0xFE534D42;

// Network filesystems make one kind of the other, so there a second lock would wait for the first.
bool kindsAreApart(int descriptor) {
  struct statfs filesystem {};
  if (fstatfs(descriptor, &filesystem) != 0) return false;
  auto type = static_cast<uint32_t>(filesystem.f_type);
  return type != NFS_SUPER_MAGIC && type != V9FS_MAGIC && type != AFS_SUPER_MAGIC && type != kCifs && type != kSmb2;
}

// False if another holds the lock. Where there is no flock, nobody else has one either.
bool applyFlock(apr_file_t* file, int operation) {
  apr_os_file_t descriptor = -1;
  apr_os_file_get(&descriptor, file);
  if (!kindsAreApart(descriptor)) return true;
  while (flock(descriptor, operation) != 0) {
    if (errno != EINTR) return errno != EWOULDBLOCK;
  }
  return true;
}

}  // namespace

STAND_IN(apr_file_lock, apr_status_t, apr_file_t* file, int type) {
  int kind = (type & APR_FLOCK_TYPEMASK) == APR_FLOCK_SHARED ? LOCK_SH : LOCK_EX;
  if (!applyFlock(file, kind | (type & APR_FLOCK_NONBLOCK ? LOCK_NB : 0))) return APR_EAGAIN;
  apr_status_t status = ORIGINAL(apr_file_lock, apr_version)(file, type);
  if (status != APR_SUCCESS) applyFlock(file, LOCK_UN);
  return status;
}

STAND_IN(apr_file_unlock, apr_status_t, apr_file_t* file) {
  apr_status_t status = ORIGINAL(apr_file_unlock, apr_version)(file);
  applyFlock(file, LOCK_UN);
  return status;
}

#endif

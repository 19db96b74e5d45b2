#include "core/filesystem.h"

#include <svn_hash.h>

namespace svnjs {

void tuneForSingleReads(apr_hash_t* config) {
  svn_hash_sets(config, SVN_FS_CONFIG_FSFS_CACHE_DELTAS, "false");
  svn_hash_sets(config, SVN_FS_CONFIG_FSFS_CACHE_FULLTEXTS, "false");
}

void ignoreWarnings(svn_fs_t* fs) {
  auto ignore = [](void*, svn_error_t*) {};
  svn_fs_set_warning_func(fs, ignore, nullptr);
}

}  // namespace svnjs

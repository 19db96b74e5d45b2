#pragma once

#include <svn_fs.h>

namespace svnjs {

// Sets a filesystem's `config` up for files that are each read once. Filling the caches of deltas and full texts costs
// a fifth of the time of reading a file, and pays only for a diff, a dump and the like.
void tuneForSingleReads(apr_hash_t* config);

// By default a warning aborts the process. One is about something that libsvn has worked around, such as its cache.
void ignoreWarnings(svn_fs_t* fs);

}  // namespace svnjs

#pragma once

#include <apr_pools.h>

namespace svnjs::windows {

// A canonical local path with each name spelt as it is on disk, since libsvn tells names apart by their case. A name
// that the working copy has in just this spelling is kept: it may be deleted, with another in its place.
const char* truePath(const char* path, apr_pool_t* pool);

// The destination of a move. If it is the source but for its case, that is a rename, and `spelling` decides.
const char* moveDestination(const char* source, const char* destination, const char* spelling, apr_pool_t* pool);

// Gives `path` on the disk the case that it has here. Some file systems, Wine's for one, skip such a rename.
void finishRename(const char* path, apr_pool_t* pool);

}  // namespace svnjs::windows

#pragma once

#include <svn_checksum.h>
#include <svn_mergeinfo.h>
#include <svn_types.h>

#include "core/json.h"

// The libsvn types that more than one layer returns, in the shapes of lib/types.ts.
namespace svnjs::json {

// As node:path writes it, where libsvn has slashes on every platform. Null stays null.
Json localPath(const char* path);
// A URL, or a local path.
Json target(const char* target);
Json kind(svn_node_kind_t kind);
Json depth(svn_depth_t depth);
// Hexadecimal.
Json checksum(const svn_checksum_t* checksum, apr_pool_t* pool);
// A string, or a Buffer when the bytes are not UTF-8.
Json propValue(const svn_string_t* value);
Json props(apr_hash_t* props);
// The value of svn:date; null when it is missing or cannot be parsed.
Json date(const svn_string_t* text, apr_pool_t* pool);
// `reposPath` replaces the lock's own, which is from the root only if it came from the repository's list of locks.
Json lock(const svn_lock_t* lock, const char* reposPath = nullptr);
// `external` says which external it was found in, in a Client's listing.
Json dirEntry(const char* path, const char* reposPath, const svn_dirent_t& dirent, const svn_lock_t* lock,
              Json external = nullptr);
Json changedPath(const char* path, const svn_log_changed_path2_t& change);
Json mergeinfo(svn_mergeinfo_t mergeinfo);
// The links of an error, outermost first.
Json errorChain(const svn_error_t* error);

}  // namespace svnjs::json

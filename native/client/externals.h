#pragma once

#include <svn_client.h>

#include <set>
#include <string>
#include <vector>

namespace svnjs {

// The paths of the externals that the svn:externals at and below `path` define, as they are checked out and as they
// have been edited. Those that externals define in turn are not among them. Some may not be on the disk.
std::set<std::string> externalsBelow(const char* path, svn_client_ctx_t* ctx, apr_pool_t* pool);

// Those of them that are working copies on the disk, and are not reached through a link.
std::vector<std::string> externalCheckoutsBelow(const char* path, svn_client_ctx_t* ctx, apr_pool_t* pool);

// Whether `path` is a real directory with an administrative directory of its own.
bool isWorkingCopyRoot(const std::string& path, apr_pool_t* pool);

// As svn_client_relocate2, which crashes on an external that is not on the disk.
void relocateWithExternals(const char* root, const char* from, const char* to, svn_client_ctx_t* ctx, apr_pool_t* pool);

}  // namespace svnjs

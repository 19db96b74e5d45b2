#pragma once

#include <svn_client.h>

#include <optional>
#include <utility>

namespace svnjs {

// Tells apart repositories that have had the same path: the inode and change time of db/uuid, which is written when
// a repository is created or loaded, and by no commit.
using RepositoryIdentity = std::pair<apr_ino_t, apr_time_t>;
std::optional<RepositoryIdentity> identityOf(const char* reposPath, apr_pool_t* pool);

// file:// cannot be given a cache namespace. Instead, this empties libsvn's cache when the repository at `reposPath`
// is not the one that was seen there before.
void dropCacheIfReplaced(const char* reposPath, RepositoryIdentity identity);
// The same for the repository behind `target`, a URL or a working copy.
void dropCacheIfReplaced(const char* target, svn_client_ctx_t* ctx, apr_pool_t* pool);

}  // namespace svnjs

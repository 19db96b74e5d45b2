#pragma once

#include <svn_ra.h>

#include "connection/context.h"

namespace svnjs {

// The path of `url` in the repository at `reposRoot`, with a leading slash.
const char* reposPathBelow(const char* reposRoot, const char* url, apr_pool_t* pool);

inline bool isRedirect(const SvnError& error) {
  return error.has(SVN_ERR_RA_SESSION_URL_MISMATCH) || error.has(SVN_ERR_RA_DAV_RELOCATED);
}

// Connects to `url`, or to where an HTTP server redirects it, as libsvn_client does for its own reads.
svn_ra_session_t* openFollowingRedirects(Context& context, const char* url);

}  // namespace svnjs

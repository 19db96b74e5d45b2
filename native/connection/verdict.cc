#include "connection/verdict.h"

#include <svn_ra.h>

#include <cstring>

#include "core/stand_in.h"

namespace svnjs {

namespace {

// The HTTP requests to finish a commit that this thread has made. It stays 0 where they cannot be counted.
thread_local int mergeRequests = 0;

// Why a repository refuses to make a transaction a revision.
bool refusesTransaction(apr_status_t code) {
  switch (code) {
    case SVN_ERR_REPOS_HOOK_FAILURE:
    case SVN_ERR_FS_CONFLICT:
    case SVN_ERR_FS_TXN_OUT_OF_DATE:
    case SVN_ERR_FS_OUT_OF_DATE:
    case SVN_ERR_FS_NO_USER:
    case SVN_ERR_FS_BAD_LOCK_TOKEN:
    case SVN_ERR_FS_NO_LOCK_TOKEN:
    case SVN_ERR_FS_LOCK_OWNER_MISMATCH:
    case SVN_ERR_FS_LOCK_EXPIRED:
    case SVN_ERR_FS_PATH_ALREADY_LOCKED:
    case SVN_ERR_RA_DAV_FORBIDDEN: return true;
    default: return false;
  }
}

// Why it refuses one change. Over svn:// changes are not answered one by one, so this may be told only at the end.
bool refusesChange(apr_status_t code) {
  switch (code) {
    case SVN_ERR_FS_NOT_FOUND:
    case SVN_ERR_FS_NO_SUCH_ENTRY:
    case SVN_ERR_FS_NO_SUCH_REVISION:
    case SVN_ERR_FS_ALREADY_EXISTS:
    case SVN_ERR_FS_NOT_DIRECTORY:
    case SVN_ERR_FS_NOT_FILE:
    case SVN_ERR_FS_PATH_SYNTAX:
    case SVN_ERR_REPOS_BAD_ARGS:
    case SVN_ERR_BAD_PROPERTY_VALUE:
    case SVN_ERR_MERGEINFO_PARSE_ERROR:
    case SVN_ERR_CHECKSUM_MISMATCH:
    case SVN_ERR_INCOMPLETE_DATA:
    case SVN_ERR_AUTHZ_UNREADABLE:
    case SVN_ERR_AUTHZ_UNWRITABLE: return true;
    default: return false;
  }
}

bool hasCode(const svn_error_t* error, bool (*matches)(apr_status_t)) {
  // What follows a composed error is about the clean-up.
  for (; error && error->apr_err != SVN_ERR_COMPOSED_ERROR; error = error->child) {
    if (matches(error->apr_err)) return true;
  }
  return false;
}

}  // namespace

void awaitVerdict(Call& call, const char* url) {
  bool overHttp = url && svn_cstring_skip_prefix(url, "http");
  mergeRequests = 0;
  call.markCommitting([overHttp](const svn_error_t* error) {
    // When a connection drops, libsvn sends the request again. A refusal of that says nothing of the first.
    if (overHttp) return mergeRequests == 1 && hasCode(error, refusesTransaction);
    return hasCode(error, refusesTransaction) || hasCode(error, refusesChange);
  });
}

}  // namespace svnjs

#ifdef CAN_STAND_IN

// serf's, whose headers do not come with Subversion's.
extern "C" void* serf_request_bucket_request_create(void* request, const char* method, const char* uri, void* body,
                                                    void* allocator);

STAND_IN(serf_request_bucket_request_create, void*, void* request, const char* method, const char* uri, void* body,
         void* allocator) {
  if (std::strcmp(method, "MERGE") == 0) ++svnjs::mergeRequests;
  return ORIGINAL(serf_request_bucket_request_create, svn_ra_version)(request, method, uri, body, allocator);
}

#endif

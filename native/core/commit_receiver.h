#pragma once

#include <svn_types.h>

#include "core/call.h"

namespace svnjs {

namespace json {
Json commitInfo(const svn_commit_info_t& info, apr_pool_t* pool);
}

// An svn_commit_callback2_t, whose baton is the Call. Makes the CommitInfo the call's result, and tells `onCommit`.
// It never fails: the revision exists by now, and an error would leave the working copy looking uncommitted.
svn_error_t* receiveCommit(const svn_commit_info_t* info, void* call, apr_pool_t* pool);

}  // namespace svnjs

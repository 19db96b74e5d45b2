#pragma once

#include <svn_repos.h>

#include "core/call.h"

// svn_repos_notify_func_t, whose baton is the Call. Each reports a ReposProgress if the call has `onProgress`. They
// cannot fail, so what the callback throws stops the operation when it next checks for cancellation.
namespace svnjs::repos {

// Waits for the callback.
void askProgress(void* call, const svn_repos_notify_t* event, apr_pool_t* pool);

// Emits the event as a record, and goes on. For operations that report while they hold the repository's locks,
// which the callback may itself be waiting for.
void emitProgress(void* call, const svn_repos_notify_t* event, apr_pool_t* pool);

}  // namespace svnjs::repos

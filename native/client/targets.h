#pragma once

#include "connection/context.h"

// libsvn would change a working copy's administrative directory like any other: it is the svn command that keeps it
// away. So every call that changes its targets reads them through these.
namespace svnjs {

// `target`, unless that is an administrative directory or is in one.
const char* changedTarget(const char* target, apr_pool_t* pool);

// `targets` without those that are. As for svn, each of them is notified as skipped, and it is an error if all are.
apr_array_header_t* changedTargets(Context& context, const apr_array_header_t* targets);

}  // namespace svnjs

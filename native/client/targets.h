#pragma once

#include "connection/context.h"

// What the svn command does with its targets before libsvn sees them.
namespace svnjs {

// A URL, a local path, or a `^/path` in the repository of the call's other target.
const char* sourceFor(const Arg& source, const Arg& other, Context& context);

// `target`, unless that is an administrative directory or is in one, which libsvn would change like any other.
const char* changedTarget(const char* target, apr_pool_t* pool);

// `targets` without those that are. As for svn, each of them is notified as skipped, and it is an error if all are.
apr_array_header_t* changedTargets(Context& context, const apr_array_header_t* targets);

}  // namespace svnjs

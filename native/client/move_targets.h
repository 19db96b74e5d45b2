#pragma once

#include <vector>

#include "connection/context.h"

// Subversion records a move as a copy and a delete, so a node that was copied twice may have moved to either place.
namespace svnjs {

// The first of a tree conflict's options that follows a move, or null.
svn_client_conflict_option_t* firstMoveOption(const apr_array_header_t* options, apr_pool_t* pool);

// The paths in the working copy to which `option` can follow the move; none if it is not about one.
std::vector<const char*> moveTargetsOf(svn_client_conflict_option_t* option, Context& client, apr_pool_t* pool);

// Makes `option` follow the move of `victim` to `target`, which may be null only if there is no choice.
void chooseMoveTarget(svn_client_conflict_option_t* option, const char* victim, const char* target, Context& client,
                      apr_pool_t* pool);

}  // namespace svnjs

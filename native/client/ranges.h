#pragma once

#include <svn_opt.h>

#include "core/arg.h"
#include "core/pool.h"

namespace svnjs {

inline svn_opt_revision_range_t* makeRange(const svn_opt_revision_t* start, const svn_opt_revision_t* end,
                                           apr_pool_t* pool) {
  auto* range = make<svn_opt_revision_range_t>(pool);
  *range = {*start, *end};
  return range;
}

// An array of svn_opt_revision_range_t*; null when not given.
inline apr_array_header_t* readRanges(const Arg& ranges, apr_pool_t* pool) {
  if (!ranges.given()) return nullptr;
  apr_array_header_t* result = makeArray<svn_opt_revision_range_t*>(pool);
  for (const Arg& range : ranges.items()) {
    push(result, makeRange(range["start"].revision(), range["end"].revision(), pool));
  }
  return result;
}

}  // namespace svnjs

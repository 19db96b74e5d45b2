#pragma once

#include <svn_hash.h>
#include <svn_props.h>

#include "core/call.h"

namespace svnjs {

// Emits log entries, for Callback. It flattens libsvn's tree of merged revisions into `mergeDepth`.
class LogReceiver {
 public:
  explicit LogReceiver(Call& call) : call_(call) {}

  void operator()(svn_log_entry_t* entry, apr_pool_t* pool) {
    if (!SVN_IS_VALID_REVNUM(entry->revision)) {
      --mergeDepth_;
      return;
    }
    bool hasMessage = entry->revprops && svn_hash_gets(entry->revprops, SVN_PROP_REVISION_LOG);
    if (entry->revision != 0 || hasMessage) call_.emit(json::logEntry(*entry, mergeDepth_, pool));
    if (entry->has_children) ++mergeDepth_;
  }

 private:
  Call& call_;
  int mergeDepth_ = 0;
};

// The revision properties that a log fetches: the given names, all for 'all' (null), or the usual three.
inline apr_array_header_t* logRevprops(const Arg& revprops, apr_pool_t* pool) {
  if (revprops.given()) return revprops.isArray() ? revprops.texts() : nullptr;
  apr_array_header_t* names = makeArray<const char*>(pool);
  for (const char* name : {SVN_PROP_REVISION_AUTHOR, SVN_PROP_REVISION_DATE, SVN_PROP_REVISION_LOG}) push(names, name);
  return names;
}

}  // namespace svnjs

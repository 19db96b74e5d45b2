#pragma once

#include "core/call.h"

namespace svnjs {

namespace json {
Json logEntry(const svn_log_entry_t& entry, bool withPaths, int mergeDepth, apr_pool_t* pool);
}

// Whether a log lists `entry`: r0 is left out unless it has a message.
bool isListed(const svn_log_entry_t& entry);

// Emits log entries, for Callback. It flattens libsvn's tree of merged revisions into `mergeDepth`.
class LogReceiver {
 public:
  explicit LogReceiver(Call& call) : call_(call), withPaths_(call["discoverChangedPaths"].flag()) {}

  void operator()(svn_log_entry_t* entry, apr_pool_t* pool);

 private:
  Call& call_;
  bool withPaths_;
  int mergeDepth_ = 0;
};

// The revision properties that a log fetches: the given names, all for 'all' (null), or the usual three.
apr_array_header_t* logRevprops(const Arg& revprops, apr_pool_t* pool);

}  // namespace svnjs

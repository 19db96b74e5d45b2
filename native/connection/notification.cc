#include "connection/notification.h"

#include <svn_dirent_uri.h>

#include "core/records.h"

namespace svnjs {

namespace {

// For a URL, libsvn puts "." in the path.
const char* localPathOf(const svn_wc_notify_t& notification) {
  return notification.path && svn_dirent_is_absolute(notification.path) ? notification.path : nullptr;
}

Json state(svn_wc_notify_state_t state) {
  return json::word(state, {"inapplicable", "unknown", "unchanged", "missing", "obstructed", "changed", "merged",
                            "conflicted", "sourceMissing"});
}

}  // namespace

const char* subjectOf(const svn_wc_notify_t& notification) {
  const char* path = localPathOf(notification);
  return path ? path : notification.url ? notification.url : notification.path;
}

Json json::notification(const svn_wc_notify_t& event) {
  Json mergeRange;
  if (event.merge_range) {
    mergeRange = object({{"start", revision(event.merge_range->start)}, {"end", revision(event.merge_range->end)}});
  }
  Json path = localPath(localPathOf(event));
  // In a blame, it is a path in the repository.
  if (event.action == svn_wc_notify_blame_revision || (!event.url && path.isNull())) {
    path = event.path && *event.path ? event.path : nullptr;
  }
  // lib/client/notifications.ts names the action, and makes an SvnError of the chain.
  return object({{"action", number(event.action)},
                 {"path", std::move(path)},
                 {"url", event.url},
                 {"kind", kind(event.kind)},
                 {"mimeType", event.mime_type},
                 {"contentState", state(event.content_state)},
                 {"propState", state(event.prop_state)},
                 {"lockState", word(event.lock_state, {"inapplicable", "unknown", "unchanged", "locked", "unlocked"})},
                 {"lock", lock(event.lock)},
                 {"revision", revision(event.revision)},
                 {"oldRevision", revision(event.old_revision)},
                 {"changelist", event.changelist_name},
                 {"propName", event.prop_name},
                 {"mergeRange", std::move(mergeRange)},
                 {"error", errorChain(event.err)}});
}

}  // namespace svnjs

#include "client/records.h"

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

Json version(const svn_wc_conflict_version_t* version) {
  if (!version) return nullptr;
  return json::object({{"reposRoot", version->repos_url},
                       {"reposUuid", version->repos_uuid},
                       {"reposPath", std::string("/") + version->path_in_repos},
                       {"revision", json::revision(version->peg_rev)},
                       {"kind", json::kind(version->node_kind)}});
}

}  // namespace

const char* subjectOf(const svn_wc_notify_t& notification) {
  const char* path = localPathOf(notification);
  return path ? path : notification.url ? notification.url : notification.path;
}

namespace json {

Json word(int value, std::initializer_list<const char*> words) {
  return value >= 0 && static_cast<size_t>(value) < words.size() ? words.begin()[value] : "unknown";
}

Json notification(const svn_wc_notify_t& event) {
  Json mergeRange;
  if (event.merge_range) {
    mergeRange = object({{"start", revision(event.merge_range->start)}, {"end", revision(event.merge_range->end)}});
  }
  const char* path = localPathOf(event);
  if (event.action == svn_wc_notify_blame_revision || !event.url) path = event.path;
  // lib/client/notifications.ts names the action, and makes an SvnError of the chain.
  return object({{"action", number(event.action)},
                 {"path", path && *path ? path : nullptr},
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

Json conflict(const svn_wc_conflict_description2_t& conflict) {
  bool isText = conflict.kind == svn_wc_conflict_kind_text;
  return object({{"path", conflict.local_abspath},
                 {"kind", word(conflict.kind, {"text", "property", "tree"})},
                 {"nodeKind", kind(conflict.node_kind)},
                 {"operation", word(conflict.operation, {"none", "update", "switch", "merge"})},
                 {"action", word(conflict.action, {"edit", "add", "delete", "replace"})},
                 {"reason", word(conflict.reason, {"edited", "obstructed", "deleted", "missing", "unversioned", "added",
                                                   "replaced", "movedAway", "movedHere"})},
                 {"srcLeftVersion", version(conflict.src_left_version)},
                 {"srcRightVersion", version(conflict.src_right_version)},
                 {"isBinary", boolean(conflict.is_binary)},
                 {"mimeType", conflict.mime_type},
                 {"baseFile", isText ? conflict.base_abspath : nullptr},
                 {"theirFile", isText ? conflict.their_abspath : nullptr},
                 {"myFile", isText ? conflict.my_abspath : nullptr},
                 {"mergedFile", isText ? conflict.merged_file : nullptr},
                 {"propertyName", conflict.property_name},
                 {"propRejectFile", conflict.prop_reject_abspath},
                 {"propValueBase", propValue(conflict.prop_value_base)},
                 {"propValueWorking", propValue(conflict.prop_value_working)},
                 {"propValueIncomingOld", propValue(conflict.prop_value_incoming_old)},
                 {"propValueIncomingNew", propValue(conflict.prop_value_incoming_new)}});
}

}  // namespace json
}  // namespace svnjs

#include "client/records.h"

#include "core/records.h"

namespace svnjs {

namespace {

Json version(const svn_wc_conflict_version_t* version) {
  if (!version) return nullptr;
  return json::object({{"reposRoot", version->repos_url},
                       {"reposUuid", version->repos_uuid},
                       {"reposPath", std::string("/") + version->path_in_repos},
                       {"revision", json::revision(version->peg_rev)},
                       {"kind", json::kind(version->node_kind)}});
}

}  // namespace

namespace json {

Json conflict(const svn_wc_conflict_description2_t& conflict) {
  bool isText = conflict.kind == svn_wc_conflict_kind_text;
  return object({{"path", localPath(conflict.local_abspath)},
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
                 {"baseFile", isText ? localPath(conflict.base_abspath) : nullptr},
                 {"theirFile", isText ? localPath(conflict.their_abspath) : nullptr},
                 {"myFile", isText ? localPath(conflict.my_abspath) : nullptr},
                 {"mergedFile", isText ? localPath(conflict.merged_file) : nullptr},
                 {"propertyName", conflict.property_name},
                 {"propRejectFile", localPath(conflict.prop_reject_abspath)},
                 {"propValueBase", propValue(conflict.prop_value_base)},
                 {"propValueWorking", propValue(conflict.prop_value_working)},
                 {"propValueIncomingOld", propValue(conflict.prop_value_incoming_old)},
                 {"propValueIncomingNew", propValue(conflict.prop_value_incoming_new)}});
}

}  // namespace json
}  // namespace svnjs

#include "client/resolution.h"

#include <svn_dirent_uri.h>
#include <svn_props.h>

#include <algorithm>
#include <cstring>
#include <iterator>

#include "client/move_targets.h"
#include "core/text.h"

namespace svnjs {

namespace {

using Id = svn_client_conflict_option_id_t;

// svn_client_conflict_option_id_t, in its order.
constexpr std::string_view kOptions[] = {"postpone",
                                         "baseText",
                                         "incomingText",
                                         "workingText",
                                         "incomingTextWhereConflicted",
                                         "workingTextWhereConflicted",
                                         "mergedText",
                                         "unspecified",
                                         "acceptCurrentWcState",
                                         "updateMoveDestination",
                                         "updateAnyMovedAwayChildren",
                                         "incomingAddIgnore",
                                         "incomingAddedFileTextMerge",
                                         "incomingAddedFileReplaceAndMerge",
                                         "incomingAddedDirMerge",
                                         "incomingAddedDirReplace",
                                         "incomingAddedDirReplaceAndMerge",
                                         "incomingDeleteIgnore",
                                         "incomingDeleteAccept",
                                         "incomingMoveFileTextMerge",
                                         "incomingMoveDirMerge",
                                         "localMoveFileTextMerge",
                                         "localMoveDirMerge",
                                         "siblingMoveFileTextMerge",
                                         "siblingMoveDirMerge",
                                         "bothMovedFileMerge",
                                         "bothMovedFileMoveMerge",
                                         "bothMovedDirMerge",
                                         "bothMovedDirMoveMerge"};
static_assert(std::size(kOptions) == svn_client_conflict_option_both_moved_dir_move_merge + 1);

// pysvn's names for the first of them, which have the values of svn_wc_conflict_choice_t too.
constexpr std::string_view kChoices[] = {"postpone",       "base",         "theirsFull", "mineFull",
                                         "theirsConflict", "mineConflict", "merged"};

Id optionNamed(std::string_view name) {
  auto choice = std::find(std::begin(kChoices), std::end(kChoices), name);
  if (choice != std::end(kChoices)) return static_cast<Id>(choice - std::begin(kChoices));
  auto option = std::find(std::begin(kOptions), std::end(kOptions), name);
  return option == std::end(kOptions) ? svn_client_conflict_option_unspecified
                                      : static_cast<Id>(option - std::begin(kOptions));
}

bool isBinary(const Conflict& conflict) { return conflict.mime_type && svn_mime_type_is_binary(conflict.mime_type); }

// libsvn queues the copy of the chosen file before it looks for it. If that then fails, so does every later cleanup.
void requireFile(const char* path, const Conflict& conflict, apr_pool_t* pool) {
  if (!path) return;
  svn_node_kind_t kind = svn_node_none;
  check(svn_io_check_path(path, &kind, pool));
  if (kind == svn_node_file) return;
  throw SvnError(SVN_ERR_WC_CONFLICT_RESOLVER_FAILURE,
                 std::string("The conflict on '") + svn_dirent_local_style(conflict.local_abspath, pool) +
                     "' cannot be resolved with '" + svn_dirent_local_style(path, pool) + "', which " +
                     (kind == svn_node_none ? "does not exist" : "is not a file"));
}

// Never leaves `to` half written, and replaces a symbolic link rather than write through it.
void replaceFile(const char* from, const char* to, apr_pool_t* pool) {
  if (std::strcmp(from, to) != 0) check(svn_io_copy_file(from, to, FALSE, pool));
}

void saveEdited(const char* source, const char* path, apr_pool_t* pool) {
  const char* copy = nullptr;
  check(svn_io_open_uniquely_named(nullptr, &copy, svn_dirent_dirname(path, pool), svn_dirent_basename(path, nullptr),
                                   ".edited", svn_io_file_del_none, pool, pool));
  check(svn_io_copy_file(source, copy, TRUE, pool));
}

}  // namespace

std::vector<const Conflict*> conflictsOn(const char* path, Context& client, apr_pool_t* pool) {
  std::vector<const Conflict*> conflicts;
  Callback receiver = [&](const char*, const svn_client_info2_t* info, apr_pool_t*) {
    for (auto* conflict : Items<Conflict*>(info->wc_info ? info->wc_info->conflicts : nullptr)) {
      conflicts.push_back(svn_wc_conflict_description2_dup(conflict, pool));
    }
  };
  svn_opt_revision_t local{};
  check(svn_client_info4(path, &local, &local, svn_depth_empty, TRUE, TRUE, FALSE, nullptr, receiver, &receiver, client,
                         pool));
  return conflicts;
}

Json optionName(Id id) {
  return id >= 0 && static_cast<size_t>(id) < std::size(kOptions) && id != svn_client_conflict_option_unspecified
             ? Json(kOptions[id])
             : Json();
}

apr_array_header_t* optionsFor(const Conflict& conflict, svn_client_conflict_t* node, Context& client,
                               apr_pool_t* pool) {
  auto list = conflict.kind == svn_wc_conflict_kind_text       ? svn_client_conflict_text_get_resolution_options
              : conflict.kind == svn_wc_conflict_kind_property ? svn_client_conflict_prop_get_resolution_options
                                                               : svn_client_conflict_tree_get_resolution_options;
  apr_array_header_t* options = nullptr;
  check(list(&options, node, client, pool, pool));
  return options;
}

Resolution::Resolution(const Arg& given, apr_pool_t* pool) {
  Arg kept(given.value(), "resolution", pool);
  auto path = [&](const char* name) { return kept[name].given() ? kept[name].localPath() : nullptr; };
  choice_ = kept["choice"].text();
  mergedFile_ = path("mergedFile");
  mergedValue_ = kept["mergedValue"].bytes();
  moveTarget_ = path("moveTarget");
  saveMerged_ = kept["saveMerged"].flag();
  fromCallback_ = kept["fromCallback"].flag();
}

Id Resolution::optionFor(const Conflict& conflict) const {
  if (conflict.kind == svn_wc_conflict_kind_text && choice_ == "merged" && isBinary(conflict)) {
    return svn_client_conflict_option_working_text;
  }
  if (conflict.kind != svn_wc_conflict_kind_tree) return optionNamed(choice_);
  if (choice_ == "merged") return svn_client_conflict_option_accept_current_wc_state;
  if (choice_ != "mineConflict" || conflict.operation == svn_wc_operation_merge) return optionNamed(choice_);
  if (conflict.reason == svn_wc_conflict_reason_moved_away) return svn_client_conflict_option_update_move_destination;
  bool removed =
      conflict.reason == svn_wc_conflict_reason_deleted || conflict.reason == svn_wc_conflict_reason_replaced;
  bool mayHaveMovedChildren = conflict.action == svn_wc_conflict_action_edit && conflict.node_kind == svn_node_dir;
  // As in pysvn, a callback's 'mineConflict' keeps a local deletion.
  if (removed && !mayHaveMovedChildren && fromCallback_) return svn_client_conflict_option_accept_current_wc_state;
  return svn_client_conflict_option_update_any_moved_away_children;
}

void Resolution::prepareFiles(const Conflict& conflict, Id id, apr_pool_t* pool) const {
  const char* working = conflict.local_abspath;
  bool keepsWorking = choice_ == "merged" || choice_ == "mergedText";
  if (keepsWorking || saveMerged_) requireFile(mergedFile_ ? mergedFile_ : working, conflict, pool);
  bool merges = id == svn_client_conflict_option_incoming_text_where_conflicted ||
                id == svn_client_conflict_option_working_text_where_conflicted;
  if (merges || id == svn_client_conflict_option_base_text) requireFile(conflict.base_abspath, conflict, pool);
  if (merges || id == svn_client_conflict_option_incoming_text) requireFile(conflict.their_abspath, conflict, pool);
  if (merges || (id == svn_client_conflict_option_working_text && !keepsWorking)) {
    requireFile(conflict.my_abspath ? conflict.my_abspath : working, conflict, pool);
  }

  if (saveMerged_) saveEdited(mergedFile_ ? mergedFile_ : working, working, pool);
  if (!keepsWorking) return;
  // Not left to libsvn, since the caller's file could be gone by the time that an interrupted call is cleaned up.
  if (mergedFile_) replaceFile(mergedFile_, working, pool);
  if (id == svn_client_conflict_option_working_text && conflict.my_abspath) {
    replaceFile(working, conflict.my_abspath, pool);
  }
}

const svn_string_t* Resolution::mergedProperty(const Conflict& conflict, apr_pool_t* pool) const {
  const svn_string_t* value = mergedValue_;
  if (!value && mergedFile_ && choice_ == "merged") {
    requireFile(mergedFile_, conflict, pool);
    svn_stringbuf_t* content = nullptr;
    check(svn_stringbuf_from_file2(&content, mergedFile_, pool));
    value = svn_string_create_from_buf(content, pool);
  }
  return svn_prop_needs_translation(conflict.property_name) ? withLineFeeds(value, pool) : value;
}

void Resolution::refuse(const Conflict& conflict, const apr_array_header_t* options, apr_pool_t* pool) const {
  std::string message = conflict.kind == svn_wc_conflict_kind_tree ? "The tree conflict on '" : "The conflict on '";
  message.append(svn_dirent_local_style(conflict.local_abspath, pool)).append("' cannot take the choice '");
  message.append(choice_).append(moveTarget_ ? "' with a moveTarget" : "'").append(". It takes 'merged'");
  for (auto* option : Items<svn_client_conflict_option_t*>(options)) {
    Id id = svn_client_conflict_option_get_id(option);
    if (id != svn_client_conflict_option_postpone && !optionName(id).isNull()) {
      message.append(", '").append(kOptions[id]).append("'");
    }
  }
  throw SvnError(SVN_ERR_WC_CONFLICT_RESOLVER_FAILURE, message);
}

bool Resolution::applyToTree(const Conflict& conflict, svn_client_conflict_t* node, Context& client,
                             apr_pool_t* pool) const {
  Id id = optionFor(conflict);
  bool recommended = choice_ == "recommended";
  // The details come from the server, which the simple choices do without.
  if (recommended || id > svn_client_conflict_option_update_any_moved_away_children) {
    check(svn_client_conflict_tree_get_details(node, client, pool));
  }
  if (recommended && !moveTarget_) {
    id = svn_client_conflict_get_recommended_option_id(node);
    if (id == svn_client_conflict_option_unspecified) return false;
  }
  apr_array_header_t* options = optionsFor(conflict, node, client, pool);
  svn_client_conflict_option_t* option =
      recommended && moveTarget_ ? firstMoveOption(options, pool) : svn_client_conflict_option_find_by_id(options, id);
  if (!option) refuse(conflict, options, pool);
  if (moveTarget_ || !recommended) chooseMoveTarget(option, conflict.local_abspath, moveTarget_, client, pool);
  check(svn_client_conflict_tree_resolve(node, option, client, pool));
  return true;
}

bool Resolution::apply(const Conflict& conflict, svn_client_conflict_t* node, Context& client, apr_pool_t* pool) const {
  if (choice_ == "postpone") return false;
  if (conflict.kind == svn_wc_conflict_kind_tree) return applyToTree(conflict, node, client, pool);
  // libsvn recommends only for trees.
  if (choice_ == "recommended") return false;
  Id id = optionFor(conflict);
  apr_array_header_t* options = optionsFor(conflict, node, client, pool);
  svn_client_conflict_option_t* option = svn_client_conflict_option_find_by_id(options, id);
  if (!option) refuse(conflict, options, pool);
  if (conflict.kind == svn_wc_conflict_kind_text) {
    prepareFiles(conflict, id, pool);
    check(svn_client_conflict_text_resolve(node, option, client, pool));
  } else {
    const svn_string_t* merged = mergedProperty(conflict, pool);
    if (merged) svn_client_conflict_option_set_merged_propval(option, merged);
    check(svn_client_conflict_prop_resolve(node, conflict.property_name, option, client, pool));
  }
  return true;
}

svn_wc_conflict_result_t* Resolution::forMerge(const Conflict& conflict, apr_pool_t* pool) const {
  if (choice_ == "postpone" || choice_ == "recommended") return nullptr;
  if (conflict.kind == svn_wc_conflict_kind_tree && choice_ != "merged") return nullptr;
  bool needsText = choice_ == "theirsConflict" || choice_ == "mineConflict";
  if (conflict.kind == svn_wc_conflict_kind_text && needsText && (isBinary(conflict) || !conflict.my_abspath)) {
    return nullptr;
  }
  auto* result =
      svn_wc_create_conflict_result(static_cast<svn_wc_conflict_choice_t>(optionNamed(choice_)), nullptr, pool);
  if (conflict.kind == svn_wc_conflict_kind_text) prepareFiles(conflict, optionNamed(choice_), pool);
  if (conflict.kind == svn_wc_conflict_kind_property) result->merged_value = mergedProperty(conflict, pool);
  return result;
}

}  // namespace svnjs

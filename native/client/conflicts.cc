#include "client/outcome.h"
#include "client/records.h"

namespace svnjs {

namespace {

svn_wc_conflict_choice_t readChoice(const Arg& choice) {
  return choice.choice({{"postpone", svn_wc_conflict_choose_postpone},
                        {"base", svn_wc_conflict_choose_base},
                        {"theirsFull", svn_wc_conflict_choose_theirs_full},
                        {"mineFull", svn_wc_conflict_choose_mine_full},
                        {"theirsConflict", svn_wc_conflict_choose_theirs_conflict},
                        {"mineConflict", svn_wc_conflict_choose_mine_conflict},
                        {"merged", svn_wc_conflict_choose_merged}},
                       svn_wc_conflict_choose_merged);
}

// What `svn resolve --accept` does to a tree conflict.
svn_client_conflict_option_id_t treeOption(svn_client_conflict_t* conflict, svn_wc_conflict_choice_t choice) {
  if (choice == svn_wc_conflict_choose_merged) return svn_client_conflict_option_accept_current_wc_state;
  if (choice == svn_wc_conflict_choose_mine_conflict) {
    return svn_client_conflict_get_local_change(conflict) == svn_wc_conflict_reason_moved_away
               ? svn_client_conflict_option_update_move_destination
               : svn_client_conflict_option_update_any_moved_away_children;
  }
  throw SvnError(SVN_ERR_WC_CONFLICT_RESOLVER_FAILURE,
                 std::string("The tree conflict on '") + svn_client_conflict_get_local_abspath(conflict) +
                     "' can be resolved only with the choice 'merged' or, after a move, 'mineConflict'");
}

}  // namespace

svn_error_t* resolveConflict(svn_wc_conflict_result_t** result, const svn_wc_conflict_description2_t* conflict,
                             void* context, apr_pool_t* resultPool, apr_pool_t*) {
  return guard([&] {
    Value answer = static_cast<Context*>(context)->call().ask("resolveConflict", json::conflict(*conflict));
    Arg resolution(answer, "resolution", resultPool);
    Arg file = resolution["mergedFile"];
    *result = svn_wc_create_conflict_result(readChoice(resolution["choice"]), file.given() ? file.localPath() : nullptr,
                                            resultPool);
    (*result)->save_merged = resolution["saveMerged"].flag();
    if (conflict->property_name) (*result)->merged_value = resolution["mergedValue"].propValue(conflict->property_name);
  });
}

OPERATION(resolved) {
  Context client(call);
  svn_wc_conflict_choice_t choice = readChoice(call["choice"]);
  // The first option ids have the values of the choices.
  auto option = static_cast<svn_client_conflict_option_id_t>(choice);
  Callback resolver = [&](svn_client_conflict_t* conflict, apr_pool_t* pool) {
    svn_boolean_t text = FALSE;
    svn_boolean_t tree = FALSE;
    apr_array_header_t* props = nullptr;
    check(svn_client_conflict_get_conflicted(&text, &props, &tree, conflict, pool, pool));
    if (text) check(svn_client_conflict_text_resolve_by_id(conflict, option, client, pool));
    if (props && props->nelts > 0) check(svn_client_conflict_prop_resolve_by_id(conflict, "", option, client, pool));
    if (tree) check(svn_client_conflict_tree_resolve_by_id(conflict, treeOption(conflict, choice), client, pool));
  };
  for (const char* path : Items<const char*>(call["paths"].localPaths())) {
    Pool pool(client.pool());
    if (!isKnown(client, path)) continue;
    check(svn_client_conflict_walk(path, call["depth"].depth(svn_depth_empty), resolver, &resolver, client, pool));
  }
}

}  // namespace svnjs

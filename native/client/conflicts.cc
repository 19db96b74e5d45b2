#include "client/move_targets.h"
#include "client/outcome.h"
#include "client/records.h"
#include "client/resolver.h"
#include "client/targets.h"

namespace svnjs {

namespace {

std::string descriptionOf(const Conflict& conflict, svn_client_conflict_t* node, Context& client, apr_pool_t* pool) {
  if (conflict.kind == svn_wc_conflict_kind_tree) {
    const char* incoming = nullptr;
    const char* local = nullptr;
    check(svn_client_conflict_tree_get_description(&incoming, &local, node, client, pool, pool));
    return std::string(incoming) + '\n' + local;
  }
  // libsvn describes only a path's first conflict, and never one of text.
  std::string subject = conflict.property_name ? std::string("property '") + conflict.property_name + "'" : "text";
  return "A local change and an incoming change to the " + subject + " conflict.";
}

Json detailsOf(const Conflict& conflict, svn_client_conflict_t* node, Context& client, apr_pool_t* pool) {
  bool isTree = conflict.kind == svn_wc_conflict_kind_tree;
  // Without its server, a tree conflict still has its simple options.
  if (svn_error_t* error = isTree ? svn_client_conflict_tree_get_details(node, client, pool) : nullptr) {
    SvnError failure(error);
    check(Call::checkCancelled(&client.call()));
    client.call().addFailure(conflict.local_abspath, failure.get());
  }
  apr_array_header_t* all = optionsFor(conflict, node, client, pool);
  json::Array options;
  for (auto* option : Items<svn_client_conflict_option_t*>(all)) {
    Json id = optionName(svn_client_conflict_option_get_id(option));
    if (id.isNull()) continue;
    options.add(json::object({{"id", id},
                              {"label", svn_client_conflict_option_get_label(option, pool)},
                              {"description", svn_client_conflict_option_get_description(option, pool)}}));
  }
  std::string description = descriptionOf(conflict, node, client, pool);
  json::Array moveTargets;
  if (svn_client_conflict_option_t* move = isTree ? firstMoveOption(all, pool) : nullptr) {
    for (const char* path : moveTargetsOf(move, client, pool)) moveTargets.add(json::localPath(path));
  }
  return json::object(
      {{"description", description},
       {"options", options},
       {"recommended", isTree ? optionName(svn_client_conflict_get_recommended_option_id(node)) : Json()},
       {"moveTargets", moveTargets}});
}

}  // namespace

OPERATION(conflicts) {
  Context client(call);
  const char* path = call["path"].localPath();
  if (!isKnown(client, path)) return;
  Callback visit = [&](svn_client_conflict_t* node, apr_pool_t* parent) {
    Pool pool(parent);
    for (const Conflict* conflict : conflictsOn(svn_client_conflict_get_local_abspath(node), client, pool)) {
      call.emit(json::joined(json::conflict(*conflict), detailsOf(*conflict, node, client, pool)));
    }
  };
  check(svn_client_conflict_walk(path, call["depth"].depth(svn_depth_infinity), visit, &visit, client, client.pool()));
}

OPERATION(resolved) {
  Context client(call);
  Resolver resolver(client, Resolution(call["resolution"], client.pool()));
  for (const char* path : Items<const char*>(changedTargets(client, call["paths"].localPaths()))) {
    if (isKnown(client, path)) resolver.resolveBelow(path, call["depth"].depth(svn_depth_empty));
  }
}

}  // namespace svnjs

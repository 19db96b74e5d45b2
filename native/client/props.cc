#include <svn_hash.h>
#include <svn_props.h>

#include "client/targets.h"
#include "core/commit_receiver.h"

namespace svnjs {

namespace {

svn_revnum_t youngestRevision(const char* url, Context& client) {
  Pool pool(client.pool());
  svn_ra_session_t* session = nullptr;
  check(svn_client_open_ra_session2(&session, url, nullptr, client, pool, pool));
  svn_revnum_t youngest = SVN_INVALID_REVNUM;
  check(svn_ra_get_latest_revnum(session, &youngest, pool));
  return youngest;
}

}  // namespace

OPERATION(proplist) {
  const char* name = call["name"].text(nullptr);
  auto emit = [&](const char* path, apr_hash_t* props, bool inherited, apr_pool_t* pool) {
    if (props && name) {
      const void* value = svn_hash_gets(props, name);
      props = apr_hash_make(pool);
      svn_hash_sets(props, name, value);
    }
    if (!props || apr_hash_count(props) == 0) return;
    call.emit(json::object({{"path", json::target(path)}, {"props", json::props(props)}, {"inherited", inherited}}));
  };
  svn_depth_t depth = call["depth"].depth(svn_depth_empty);
  Context client(call);
  Callback receiver = [&](const char* path, apr_hash_t* props, apr_array_header_t* inherited, apr_pool_t* pool) {
    for (auto* item : Items<svn_prop_inherited_item_t*>(inherited))
      emit(item->path_or_url, item->prop_hash, true, pool);
    emit(path, props, false, pool);
  };
  check(svn_client_proplist4(call["target"].target(), call["pegRevision"].revision(), call["revision"].revision(),
                             depth, call["changelists"].texts(), call["inherited"].flag(), receiver, &receiver, client,
                             client.pool()));
}

// Without a value, it deletes the property.
OPERATION(propset) {
  Context client(call);
  const char* name = call["name"].text();
  const svn_string_t* value = call["value"].propValue(name);
  if (value && svn_prop_is_svn_prop(name) && !svn_prop_is_known_svn_node_prop(name) && !call["skipChecks"].flag()) {
    throw SvnError(
        SVN_ERR_CLIENT_PROPERTY_NAME,
        std::string("'") + name + "' is not a property that Subversion knows. To set it anyway, pass skipChecks.");
  }
  apr_array_header_t* targets = changedTargets(client, call["targets"].targets());
  if (targets->nelts == 0) return;
  const char* first = APR_ARRAY_IDX(targets, 0, const char*);
  if (!svn_path_is_url(first)) {
    check(svn_client_propset_local(name, value, targets, call["depth"].depth(svn_depth_empty),
                                   call["skipChecks"].flag(), call["changelists"].texts(), client, client.pool()));
    return;
  }
  svn_revnum_t base = call["baseRevision"].given() ? call["baseRevision"].revnum() : youngestRevision(first, client);
  check(svn_client_propset_remote(name, value, first, call["skipChecks"].flag(), base, call["revprops"].props(),
                                  receiveCommit, &call, client, client.pool()));
}

}  // namespace svnjs

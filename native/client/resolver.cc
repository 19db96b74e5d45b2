#include "client/resolver.h"

#include "client/records.h"

namespace svnjs {

namespace {

std::string keyOf(const Conflict& conflict) {
  return std::to_string(conflict.kind) + (conflict.property_name ? conflict.property_name : "") + ' ' +
         conflict.local_abspath;
}

// libsvn's walk comes back to a tree conflict that fails so, as another may be in its way.
bool mayResolveLater(const Conflict& conflict, const SvnError& error) {
  apr_status_t code = error.get()->apr_err;
  return conflict.kind == svn_wc_conflict_kind_tree &&
         (code == SVN_ERR_WC_OBSTRUCTED_UPDATE || code == SVN_ERR_WC_FOUND_CONFLICT);
}

}  // namespace

Resolver::~Resolver() {
  if (client_->conflict_baton2 == this) client_->conflict_func2 = nullptr;
}

Resolution Resolver::decide(const Conflict& conflict) {
  if (!asks()) return fixed_.value_or(Resolution());
  auto known = answers_.find(keyOf(conflict));
  if (known != answers_.end()) return known->second;
  Value answer = client_.call().ask("resolveConflict", json::conflict(conflict));
  return answers_[keyOf(conflict)] = Resolution(Arg(answer, "resolution", client_.pool()), client_.pool());
}

void Resolver::fail(const char* path, const SvnError& error) {
  check(Call::checkCancelled(&client_.call()));
  client_.call().addFailure(path, error.get());
}

void Resolver::resolve(svn_client_conflict_t* node, apr_pool_t* parent) {
  Pool pool(parent);
  for (const Conflict* conflict : conflictsOn(svn_client_conflict_get_local_abspath(node), client_, pool)) {
    std::string key = keyOf(*conflict);
    if (left_.count(key) > 0) continue;
    Resolution resolution = decide(*conflict);
    try {
      if (!resolution.apply(*conflict, node, client_, pool)) left_.insert(key);
    } catch (const SvnError& error) {
      if (mayResolveLater(*conflict, error)) throw;
      left_.insert(key);
      fail(conflict->local_abspath, error);
    }
    answers_.erase(key);
  }
}

void Resolver::resolveBelow(const char* path, svn_depth_t depth) {
  Pool pool(client_.pool());
  Callback visit = [&](svn_client_conflict_t* node, apr_pool_t* scratch) { resolve(node, scratch); };
  try {
    check(svn_client_conflict_walk(path, depth, visit, &visit, client_, pool));
  } catch (const SvnError& error) {
    // Resolving one conflict may remove the victim of another.
    if (!error.has(SVN_ERR_WC_PATH_NOT_FOUND)) fail(path, error);
  }
}

void Resolver::resolveNew(const std::set<std::string>& paths, svn_depth_t depth) {
  // A callback is asked only of new conflicts, where svn also takes the older ones below them.
  for (const std::string& path : paths) resolveBelow(path.c_str(), asks() ? svn_depth_empty : depth);
}

void Resolver::askDuringMerge() {
  if (!asks()) return;
  client_->conflict_baton2 = this;
  client_->conflict_func2 = [](svn_wc_conflict_result_t** result, const Conflict* conflict, void* baton,
                               apr_pool_t* pool, apr_pool_t*) {
    return guard([&] {
      auto& self = *static_cast<Resolver*>(baton);
      std::string key = keyOf(*conflict);
      *result = nullptr;
      try {
        if (self.left_.count(key) == 0) *result = self.decide(*conflict).forMerge(*conflict, pool);
      } catch (const SvnError& error) {
        self.left_.insert(key);
        self.fail(conflict->local_abspath, error);
      }
      if (*result) self.answers_.erase(key);
      if (!*result) *result = svn_wc_create_conflict_result(svn_wc_conflict_choose_postpone, nullptr, pool);
    });
  };
}

}  // namespace svnjs

#include "connection/context.h"

namespace svnjs {

namespace {

Json commitItem(const svn_client_commit_item3_t& item) {
  auto has = [&](int flag) { return (item.state_flags & flag) != 0; };
  bool added = has(SVN_CLIENT_COMMIT_ITEM_ADD);
  bool deleted = has(SVN_CLIENT_COMMIT_ITEM_DELETE);
  Json copyFrom;
  if (item.copyfrom_url) {
    copyFrom = json::object({{"url", item.copyfrom_url}, {"revision", json::revision(item.copyfrom_rev)}});
  }
  return json::object({{"path", json::localPath(item.path)},
                       {"url", item.url},
                       {"kind", json::kind(item.kind)},
                       {"action", added && deleted ? "R"
                                  : added          ? "A"
                                  : deleted        ? "D"
                                                   : "M"},
                       {"textModified", has(SVN_CLIENT_COMMIT_ITEM_TEXT_MODS)},
                       {"propsModified", has(SVN_CLIENT_COMMIT_ITEM_PROP_MODS)},
                       {"hasLockToken", has(SVN_CLIENT_COMMIT_ITEM_LOCK_TOKEN)},
                       {"copyFrom", std::move(copyFrom)},
                       {"movedFrom", json::localPath(item.moved_from_abspath)}});
}

}  // namespace

svn_error_t* getLogMessage(const char** message, const char** file, const apr_array_header_t* items, void* context,
                           apr_pool_t* pool) {
  *file = nullptr;
  return guard([&] {
    // Every commit starts here.
    static_cast<Context*>(context)->expectCleanUp();
    Call& call = static_cast<Context*>(context)->call();
    *message = call["message"].message();
    if (*message) return;
    json::Array records;
    for (auto* item : Items<svn_client_commit_item3_t*>(items)) records.add(commitItem(*item));
    Value answer = call.ask("getLogMessage", records);
    *message = Arg(answer, "message", pool).message();
    // libsvn would succeed, which would read as "nothing to commit".
    if (!*message) throw SvnError(SVN_ERR_CANCELLED, "getLogMessage gave no message, so nothing was committed");
  });
}

}  // namespace svnjs

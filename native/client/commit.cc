#include <svn_dirent_uri.h>
#include <svn_repos.h>

#include "client/context.h"
#include "core/commit_receiver.h"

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
  return json::object({{"path", item.path},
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
                       {"movedFrom", item.moved_from_abspath}});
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

OPERATION(checkin) {
  Context client(call);
  apr_array_header_t* paths = call["paths"].localPaths();
  if (paths->nelts == 0) return;
  svn_commit_info_t* landed = nullptr;
  Callback receiver = [&](const svn_commit_info_t* info, apr_pool_t* pool) {
    landed = svn_commit_info_dup(info, client.pool());
    check(receiveCommit(info, &call, pool));
  };
  try {
    check(svn_client_commit6(
        paths, call["depth"].depth(svn_depth_infinity), call["keepLocks"].flag(), call["keepChangelist"].flag(),
        call["commitAsOperations"].flag(true), call["includeFileExternals"].flag(), call["includeDirExternals"].flag(),
        call["changelists"].texts(), call["revprops"].props(), receiver, &receiver, client, client.pool()));
  } catch (const SvnError& error) {
    // The revision exists, and only bringing the working copy up to it failed.
    if (!landed) throw;
    std::string problems = landed->post_commit_err ? landed->post_commit_err : "";
    for (const svn_error_t* link = error.get(); link; link = link->child) {
      if (link->message) problems.append(problems.empty() ? "" : "\n").append(link->message);
    }
    landed->post_commit_err = problems.c_str();
    call.setResult(json::commitInfo(*landed, client.pool()));
  }
}

OPERATION(importTree) {
  Context client(call);
  const char* url = call["url"].url();
  const char* path = call["path"].localPath();
  // libsvn would go on for ever, importing the file to which it is writing the import.
  const char* destination = nullptr;
  if (svn_cstring_skip_prefix(url, "file:") &&
      succeeded(svn_uri_get_dirent_from_file_url(&destination, url, call.pool()))) {
    const char* repository = svn_repos_find_root_path(destination, call.pool());
    if (repository && svn_dirent_is_ancestor(path, svn_dirent_join(repository, "db", call.pool()))) {
      call["path"].refuse("contains the repository that it would be imported into");
    }
  }
  check(svn_client_import5(path, url, call["depth"].depth(svn_depth_infinity), call["noIgnore"].flag(),
                           !call["autoprops"].flag(true), call["ignoreUnknownNodeTypes"].flag(),
                           call["revprops"].props(), nullptr, nullptr, receiveCommit, &call, client, client.pool()));
}

}  // namespace svnjs

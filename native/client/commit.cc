#include <svn_dirent_uri.h>
#include <svn_repos.h>

#include "client/targets.h"
#include "core/commit_receiver.h"

namespace svnjs {

OPERATION(checkin) {
  Context client(call);
  apr_array_header_t* paths = changedTargets(client, call["paths"].localPaths());
  if (paths->nelts == 0) return;
  bool keepLocks =
      call["keepLocks"].flag(client.configured(SVN_CONFIG_SECTION_MISCELLANY, SVN_CONFIG_OPTION_NO_UNLOCK));
  svn_commit_info_t* landed = nullptr;
  Callback receiver = [&](const svn_commit_info_t* info, apr_pool_t* pool) {
    landed = svn_commit_info_dup(info, client.pool());
    check(receiveCommit(info, &call, pool));
  };
  try {
    check(svn_client_commit6(paths, call["depth"].depth(svn_depth_infinity), keepLocks, call["keepChangelist"].flag(),
                             call["commitAsOperations"].flag(true), call["includeFileExternals"].flag(),
                             call["includeDirExternals"].flag(), call["changelists"].texts(), call["revprops"].props(),
                             receiver, &receiver, client, client.pool()));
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
  const char* path = changedTarget(call["path"].localPath(), call.pool());
  client.readMimeTypes();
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

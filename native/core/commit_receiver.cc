#include "core/commit_receiver.h"

namespace svnjs {

Json json::commitInfo(const svn_commit_info_t& info, apr_pool_t* pool) {
  return object({{"revision", revision(info.revision)},
                 {"date", date(info.date ? svn_string_create(info.date, pool) : nullptr, pool)},
                 {"author", info.author},
                 {"reposRoot", info.repos_root},
                 {"postCommitError", info.post_commit_err},
                 {"callbackError", nullptr}});
}

svn_error_t* receiveCommit(const svn_commit_info_t* info, void* baton, apr_pool_t* pool) {
  Call& call = *static_cast<Call*>(baton);
  call.markLanded();
  svn_error_clear(guard([&] {
    Json record = json::commitInfo(*info, pool);
    call.setResult(record);
    if (call.wants("onCommit")) call.ask("onCommit", record);
  }));
  return SVN_NO_ERROR;
}

}  // namespace svnjs

#include <svn_dirent_uri.h>
#include <svn_hash.h>

#include "client/kept_read.h"

namespace svnjs {

namespace {

apr_uint32_t direntFields(const Arg& names) {
  if (!names.given()) return SVN_DIRENT_ALL;
  apr_uint32_t fields = SVN_DIRENT_KIND;
  for (const Arg& name : names.items()) {
    fields |= name.choice<apr_uint32_t>({{"kind", SVN_DIRENT_KIND},
                                         {"size", SVN_DIRENT_SIZE},
                                         {"hasProps", SVN_DIRENT_HAS_PROPS},
                                         {"changedRevision", SVN_DIRENT_CREATED_REV},
                                         {"changedDate", SVN_DIRENT_TIME},
                                         {"changedAuthor", SVN_DIRENT_LAST_AUTHOR}},
                                        0);
  }
  return fields;
}

void listKept(Call& call, KeptRead& directory) {
  svn_revnum_t revision = directory.followToRevision();
  svn_depth_t depth = call["depth"].depth(svn_depth_immediates);
  apr_hash_t* locks = nullptr;
  // Over svn://, a session that has been moved filters a lesser depth from the wrong directory.
  if (call["fetchLocks"].flag()) check(svn_ra_get_locks2(directory, &locks, "", svn_depth_infinity, directory.pool()));
  const char* base = directory.fspath();
  Callback receiver = [&](const char* reposPath, svn_dirent_t* dirent, apr_pool_t*) {
    const auto* lock = locks ? static_cast<const svn_lock_t*>(svn_hash_gets(locks, reposPath)) : nullptr;
    const char* path = svn_dirent_skip_ancestor(base, reposPath);
    // Apache may serve another repository below this one's URL.
    if (!path) throw SvnError(SVN_ERR_RA_ILLEGAL_URL, "The URL is in another repository");
    call.emit(json::dirEntry(path, reposPath, *dirent, lock));
  };
  check(svn_ra_list(directory, "", revision, call["patterns"].texts(), depth, direntFields(call["direntFields"]),
                    receiver, &receiver, directory.pool()));
}

}  // namespace

OPERATION(list) {
  auto read = [&](KeptRead& directory) { listKept(call, directory); };
  if (!call["includeExternals"].flag() && KeptRead::attempt(call, call["target"], read)) return;
  Context client(call);
  const char* target = call["target"].target();
  Callback receiver = [&](const char* path, const svn_dirent_t* dirent, const svn_lock_t* lock, const char* base,
                          const char* externalParent, const char* externalTarget, apr_pool_t* pool) {
    const char* reposPath = svn_dirent_join(base, path, pool);
    Json external;
    if (externalParent) external = json::object({{"parentUrl", externalParent}, {"target", externalTarget}});
    call.emit(json::dirEntry(path, reposPath, *dirent, lock, std::move(external)));
  };
  check(svn_client_list4(target, call["pegRevision"].revision(), call["revision"].revision(), call["patterns"].texts(),
                         call["depth"].depth(svn_depth_immediates), direntFields(call["direntFields"]),
                         call["fetchLocks"].flag(), call["includeExternals"].flag(), receiver, &receiver, client,
                         client.pool()));
}

}  // namespace svnjs

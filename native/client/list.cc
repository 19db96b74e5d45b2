#include <svn_dirent_uri.h>

#include "connection/context.h"

// libsvn folds the case and accents of the names that it matches, and expects patterns that were folded the same way.
// It exports the function for the svn command, but in no public header.
extern "C" {
struct svn_membuf_t {
  apr_pool_t* pool;
  void* data;
  apr_size_t size;
};
svn_error_t* svn_utf__xfrm(const char** folded, const char* text, apr_size_t length, svn_boolean_t foldCase,
                           svn_boolean_t dropAccents, svn_membuf_t* buffer);
void svn_membuf__create(svn_membuf_t* buffer, apr_size_t size, apr_pool_t* pool);
}

namespace svnjs {

namespace {

apr_array_header_t* foldedPatterns(const Arg& patterns, apr_pool_t* pool) {
  if (!patterns.given()) return nullptr;
  apr_array_header_t* result = makeArray<const char*>(pool);
  for (const Arg& pattern : patterns.items()) {
    svn_membuf_t buffer;
    svn_membuf__create(&buffer, 0, pool);
    const char* folded = nullptr;
    check(svn_utf__xfrm(&folded, pattern.text(), pattern.view().size(), TRUE, TRUE, &buffer));
    push(result, folded);
  }
  return result;
}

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

}  // namespace

OPERATION(list) {
  Context client(call);
  const char* target = call["target"].target();
  Callback receiver = [&](const char* path, const svn_dirent_t* dirent, const svn_lock_t* lock, const char* base,
                          const char* externalParent, const char* externalTarget, apr_pool_t* pool) {
    const char* reposPath = svn_dirent_join(base, path, pool);
    Json external;
    if (externalParent) external = json::object({{"parentUrl", externalParent}, {"target", externalTarget}});
    call.emit(json::dirEntry(path, reposPath, *dirent, lock, std::move(external)));
  };
  check(svn_client_list4(target, call["pegRevision"].revision(), call["revision"].revision(),
                         foldedPatterns(call["patterns"], call.pool()), call["depth"].depth(svn_depth_immediates),
                         direntFields(call["direntFields"]), call["fetchLocks"].flag(), call["includeExternals"].flag(),
                         receiver, &receiver, client, client.pool()));
}

}  // namespace svnjs

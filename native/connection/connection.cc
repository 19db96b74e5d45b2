#include "connection/connection.h"

#include <apr_strings.h>
#include <svn_dirent_uri.h>

#include <cstring>

#include "core/filesystem.h"

namespace svnjs {

namespace {

// The context's callbacks, as libsvn_client would pass them on, and one that it sets only for a working copy.
// Their baton is the Connection.
svn_ra_callbacks2_t* callbacksOf(const Context& context) {
  svn_ra_callbacks2_t* callbacks = nullptr;
  check(svn_ra_create_callbacks(&callbacks, context.pool()));
  callbacks->auth_baton = context->auth_baton;
  callbacks->progress_func = context->progress_func;
  callbacks->progress_baton = context->progress_baton;
  callbacks->cancel_func = [](void* self) {
    const Context& context = static_cast<Connection*>(self)->context;
    return context->cancel_func(context->cancel_baton);
  };
  callbacks->get_client_string = [](void* self, const char** name, apr_pool_t*) -> svn_error_t* {
    *name = static_cast<Connection*>(self)->context->client_name;
    return SVN_NO_ERROR;
  };
  // libsvn asks whether we have this content already, before it fetches it. That is its only word of the checksum.
  callbacks->get_wc_contents = [](void* self, svn_stream_t** contents, const svn_checksum_t* sha1, apr_pool_t* pool) {
    *contents = nullptr;
    return guard([&] { static_cast<Connection*>(self)->announcedSha1 = svn_checksum_to_cstring_display(sha1, pool); });
  };
  return callbacks;
}

}  // namespace

Connection::Connection(Call& call, const Arg& target) : context(call) {
  apr_pool_t* pool = context.pool();
  check(svn_ra_open5(&session, nullptr, nullptr, target.url(), nullptr, callbacksOf(context), this, context->config,
                     pool));
  check(svn_ra_get_repos_root2(session, &reposRoot, pool));
  reposRoot = apr_pstrdup(pool, reposRoot);
  confirm(target.url());
  if (std::strncmp(reposRoot, "file:", 5) == 0) {
    check(svn_uri_get_dirent_from_file_url(&reposPath, reposRoot, pool));
    identity = identityOf(reposPath, call.pool());
  }
}

bool Connection::serves(const char* url, apr_pool_t* pool) const {
  if (!svn_uri_skip_ancestor(reposRoot, url, pool)) return false;
  if (!reposPath) return true;
  const char* path = nullptr;
  if (!succeeded(svn_uri_get_dirent_from_file_url(&path, url, pool))) return false;
  // One repository's folder may hold another.
  const char* nearest = svn_repos_find_root_path(path, pool);
  return nearest && std::strcmp(nearest, reposPath) == 0 && identity && identity == identityOf(reposPath, pool);
}

bool Connection::isWhereItWas(apr_pool_t* pool) const {
  const char* root = nullptr;
  return succeeded(svn_ra_get_repos_root2(session, &root, pool)) && std::strcmp(root, reposRoot) == 0;
}

void Connection::confirm(const char* url) {
  if (!svn_cstring_skip_prefix(url, "http")) return;
  for (std::string_view above = url; above.size() >= std::strlen(reposRoot);
       above = above.substr(0, above.rfind('/'))) {
    if (!confirmedUrls.emplace(above).second) return;
  }
}

bool Connection::hasConfirmed(const char* url) const {
  return !svn_cstring_skip_prefix(url, "http") || confirmedUrls.count(url) > 0;
}

svn_fs_t* Connection::filesystem() {
  if (!reposPath) return nullptr;
  if (!repos) {
    apr_hash_t* config = apr_hash_make(context.pool());
    tuneForSingleReads(config);
    check(svn_repos_open3(&repos, reposPath, config, context.pool(), Pool(context.pool())));
    ignoreWarnings(svn_repos_fs(repos));
  }
  return svn_repos_fs(repos);
}

}  // namespace svnjs

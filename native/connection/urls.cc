#include "connection/urls.h"

#include <apr_strings.h>
#include <svn_dirent_uri.h>

namespace svnjs {

namespace {

// As in libsvn_client.
constexpr int kMaxRedirects = 2;

// Null if the server does not redirect `url`. libsvn_client's public way to connect tells only that it does.
const char* redirectOf(Context& context, const char* url) {
  Pool pool(context.pool());
  svn_ra_callbacks2_t* callbacks = nullptr;
  check(svn_ra_create_callbacks(&callbacks, pool));
  callbacks->auth_baton = context->auth_baton;
  callbacks->cancel_func = context->cancel_func;
  svn_ra_session_t* session = nullptr;
  const char* corrected = nullptr;
  check(svn_ra_open5(&session, &corrected, nullptr, url, nullptr, callbacks, context->cancel_baton, context->config,
                     pool));
  return apr_pstrdup(context.pool(), corrected);
}

}  // namespace

const char* reposPathBelow(const char* reposRoot, const char* url, apr_pool_t* pool) {
  const char* path = svn_uri_skip_ancestor(reposRoot, url, pool);
  if (!path) {
    throw SvnError(SVN_ERR_RA_ILLEGAL_URL, std::string("The server's repository root is not above '") + url + "'");
  }
  return apr_pstrcat(pool, "/", path, SVN_VA_NULL);
}

svn_ra_session_t* openFollowingRedirects(Context& context, const char* url) {
  apr_pool_t* pool = context.pool();
  for (int redirects = 0;; ++redirects) {
    try {
      svn_ra_session_t* session = nullptr;
      check(svn_client_open_ra_session2(&session, url, nullptr, context, pool, pool));
      return session;
    } catch (const SvnError& error) {
      if (!isRedirect(error) || redirects == kMaxRedirects) throw;
      url = redirectOf(context, url);
      // A server must not lead to the local disk, or to a tunnel's program.
      if (!url || !svn_cstring_skip_prefix(url, "http")) throw;
    }
    context->notify_func2(context->notify_baton2, svn_wc_create_notify_url(url, svn_wc_notify_url_redirect, pool),
                          pool);
  }
}

}  // namespace svnjs

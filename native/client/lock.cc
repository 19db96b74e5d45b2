#include <apr_strings.h>
#include <svn_dirent_uri.h>

#include <vector>

#include "connection/context.h"

namespace svnjs {

OPERATION(lock) {
  Context client(call);
  apr_pool_t* pool = client.pool();
  std::vector<svn_wc_notify_t*> granted;
  client.observe([&](const svn_wc_notify_t& event) {
    if (event.action == svn_wc_notify_locked && event.lock) granted.push_back(svn_wc_dup_notify(&event, pool));
  });
  check(svn_client_lock(call["targets"].targets(), call["comment"].message(), call["force"].flag(), client, pool));

  json::Array locks;
  const char* root = nullptr;
  for (const svn_wc_notify_t* event : granted) {
    svn_lock_t lock = *event->lock;
    // Over HTTP, libsvn gives the path from wherever it connected, not from the root.
    if (lock.path[0] != '/') {
      const char* url = nullptr;
      check(svn_client_url_from_path2(&url, subjectOf(*event), client, pool, pool));
      if (!root || !svn_uri_skip_ancestor(root, url, pool)) {
        check(svn_client_get_repos_root(&root, nullptr, subjectOf(*event), client, pool, pool));
      }
      lock.path = apr_pstrcat(pool, "/", svn_uri_skip_ancestor(root, url, pool), SVN_VA_NULL);
    }
    locks.add(json::lock(&lock));
  }
  call.setResult(locks);
}

OPERATION(unlock) {
  Context client(call);
  check(svn_client_unlock(call["targets"].targets(), call["force"].flag(), client, client.pool()));
}

}  // namespace svnjs

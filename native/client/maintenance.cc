#include <apr_strings.h>
#include <svn_dirent_uri.h>

#include <cstring>

#include "client/externals.h"
#include "client/targets.h"

namespace svnjs {

OPERATION(relocate) {
  Context client(call);
  const char* path = call["path"].localPath();
  const char* from = call["fromUrl"].url();
  const char* to = call["toUrl"].url();
  // libsvn joins the new prefix to the rest, and takes the result for canonical.
  const char* current = nullptr;
  check(svn_client_url_from_path2(&current, path, client, client.pool(), client.pool()));
  if (current && std::strncmp(current, from, std::strlen(from)) == 0) {
    const char* relocated = apr_pstrcat(client.pool(), to, current + std::strlen(from), SVN_VA_NULL);
    if (!svn_uri_is_canonical(relocated, client.pool())) {
      call["toUrl"].refuse(std::string("would make the invalid URL '") + relocated + "'");
    }
  }
  if (!call["ignoreExternals"].flag()) return relocateWithExternals(path, from, to, client, client.pool());
  check(svn_client_relocate2(path, from, to, TRUE, client, client.pool()));
}

OPERATION(upgrade) {
  const char* path = call["path"].localPath();
  Context client(call);
  check(svn_client_upgrade(path, client, client.pool()));
}

OPERATION(cleanup) {
  Context client(call);
  check(svn_client_cleanup2(call["path"].localPath(), call["breakLocks"].flag(true),
                            call["fixRecordedTimestamps"].flag(true), call["clearDavCache"].flag(true),
                            call["vacuumPristines"].flag(true), call["includeExternals"].flag(), client,
                            client.pool()));
}

OPERATION(vacuum) {
  Context client(call);
  check(svn_client_vacuum(changedTarget(call["path"].localPath(), call.pool()), call["removeUnversionedItems"].flag(),
                          call["removeIgnoredItems"].flag(), call["fixRecordedTimestamps"].flag(true),
                          call["vacuumPristines"].flag(true), call["includeExternals"].flag(), client, client.pool()));
}

}  // namespace svnjs

#include "connection/context.h"

namespace svnjs {

namespace {

// Revision properties belong to a repository, which a working copy names as well as a URL does.
const char* urlOf(const Arg& target, Context& client) {
  const char* url = nullptr;
  check(svn_client_url_from_path2(&url, target.target(), client, client.pool(), client.pool()));
  if (!url) throw SvnError(SVN_ERR_ENTRY_MISSING_URL, std::string("'") + target.text() + "' has no URL");
  return url;
}

}  // namespace

OPERATION(revproplist) {
  apr_hash_t* props = nullptr;
  Context client(call);
  svn_revnum_t revision = SVN_INVALID_REVNUM;
  check(svn_client_revprop_list(&props, urlOf(call["url"], client), call["revision"].revision(svn_opt_revision_head),
                                &revision, client, client.pool()));
  call.setResult(json::props(props));
}

// Without a value, it deletes the property.
OPERATION(revpropset) {
  Context client(call);
  const char* name = call["name"].text();
  // To libsvn, a string without data means "must be absent", and no string "do not check".
  const svn_string_t* original = call["originalPropValue"].bytes();
  if (call["mustBeAbsent"].flag()) original = make<svn_string_t>(client.pool());
  svn_revnum_t revision = SVN_INVALID_REVNUM;
  check(svn_client_revprop_set2(name, call["value"].propValue(name), original, urlOf(call["url"], client),
                                call["revision"].revision(svn_opt_revision_head), &revision, call["force"].flag(),
                                client, client.pool()));
  call.setResult(json::revision(revision));
}

}  // namespace svnjs

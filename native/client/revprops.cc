#include <cstring>

#include "client/kept_read.h"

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
  auto read = [&](KeptRead& repository) {
    // Over HTTP, this is the request that a server refuses for a denied URL, as it does a new connection's first.
    svn_revnum_t head = repository.head();
    // svnserve tells of a repository in another's folder only in that the outer one has no such path.
    if (svn_cstring_skip_prefix(repository.url(), "svn") &&
        std::strcmp(repository.url(), repository.reposRoot()) != 0) {
      svn_node_kind_t kind = svn_node_none;
      if (!succeeded(svn_ra_check_path(repository, "", head, &kind, repository.pool())) || kind == svn_node_none)
        KeptRead::giveUp();
    }
    check(svn_ra_rev_proplist(repository, repository.number(call["revision"].revision()), &props, repository.pool()));
    call.setResult(json::props(props));
  };
  if (KeptRead::attempt(call, call["url"], read)) return;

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

#include <svn_diff.h>
#include <svn_hash.h>
#include <svn_props.h>

#include "connection/context.h"

namespace svnjs {

namespace {

const svn_string_t* revprop(apr_hash_t* revprops, const char* name) {
  return revprops ? static_cast<const svn_string_t*>(svn_hash_gets(revprops, name)) : nullptr;
}

}  // namespace

OPERATION(annotate) {
  Context client(call);
  const char* target = call["target"].target();
  const svn_opt_revision_t* peg = call["pegRevision"].revision(headOrWorking(target));
  svn_diff_file_options_t* options = svn_diff_file_options_create(client.pool());
  options->ignore_eol_style = call["ignoreEolStyle"].flag();
  options->ignore_space = call["ignoreSpace"].choice({{"none", svn_diff_file_ignore_space_none},
                                                      {"change", svn_diff_file_ignore_space_change},
                                                      {"all", svn_diff_file_ignore_space_all}},
                                                     svn_diff_file_ignore_space_none);
  bool asBytes = call["asBytes"].flag();

  Callback receiver = [&](apr_int64_t index, svn_revnum_t revision, apr_hash_t* revprops, svn_revnum_t mergedRevision,
                          apr_hash_t* mergedRevprops, const char* mergedPath, const svn_string_t* line,
                          svn_boolean_t localChange, apr_pool_t* pool) {
    call.emit(json::object({{"lineNumber", json::number(index + 1)},
                            {"line", asBytes ? json::bytes({line->data, line->len}) : line},
                            {"revision", json::revision(revision)},
                            {"author", revprop(revprops, SVN_PROP_REVISION_AUTHOR)},
                            {"date", json::date(revprop(revprops, SVN_PROP_REVISION_DATE), pool)},
                            {"mergedRevision", json::revision(mergedRevision)},
                            {"mergedAuthor", revprop(mergedRevprops, SVN_PROP_REVISION_AUTHOR)},
                            {"mergedDate", json::date(revprop(mergedRevprops, SVN_PROP_REVISION_DATE), pool)},
                            {"mergedPath", mergedPath},
                            {"localChange", json::boolean(localChange)}}));
  };
  check(svn_client_blame6(nullptr, nullptr, target, peg, call["revisionStart"].revision(svn_opt_revision_number),
                          call["revisionEnd"].revision(peg), options, call["ignoreMimeType"].flag(),
                          call["includeMergedRevisions"].flag(), receiver, &receiver, client, client.pool()));
}

}  // namespace svnjs

#include <svn_props.h>
#include <svn_subst.h>
#include <svn_time.h>

#include "client/kept_read.h"

namespace svnjs {

namespace {

apr_hash_t* keywordsOf(KeptRead& file, apr_hash_t* props) {
  const char* names = svn_prop_get_value(props, SVN_PROP_KEYWORDS);
  if (!names) return nullptr;
  const char* revision = svn_prop_get_value(props, SVN_PROP_ENTRY_COMMITTED_REV);
  if (!revision) KeptRead::giveUp();
  apr_time_t time = 0;
  const char* date = svn_prop_get_value(props, SVN_PROP_ENTRY_COMMITTED_DATE);
  if (date) check(svn_time_from_cstring(&time, date, file.pool()));
  apr_hash_t* keywords = nullptr;
  check(svn_subst_build_keywords3(&keywords, names, revision, file.url(), file.reposRoot(), time,
                                  svn_prop_get_value(props, SVN_PROP_ENTRY_LAST_AUTHOR), file.pool()));
  return keywords;
}

// The call's output, with the line ends and keywords that `props` ask for.
svn_stream_t* translatedOutput(Call& call, KeptRead& file, apr_hash_t* props) {
  svn_subst_eol_style_t style = svn_subst_eol_style_none;
  const char* lineEnd = nullptr;
  svn_subst_eol_style_from_value(&style, &lineEnd, svn_prop_get_value(props, SVN_PROP_EOL_STYLE));
  apr_hash_t* keywords = call["expandKeywords"].flag(true) ? keywordsOf(file, props) : nullptr;
  if (!lineEnd && !keywords) return call.output();
  return svn_subst_stream_translated(call.output(), lineEnd, FALSE, keywords, TRUE, file.pool());
}

void catKept(Call& call, KeptRead& file) {
  svn_revnum_t revision = file.followToRevision();
  apr_hash_t* props = nullptr;
  check(svn_ra_get_file(file, "", revision, nullptr, nullptr, &props, file.pool()));
  svn_stream_t* output = translatedOutput(call, file, props);
  check(svn_ra_get_file(file, "", revision, output, nullptr, nullptr, file.pool()));
  check(svn_stream_close(output));
  if (call["getProps"].flag()) call.setResult(json::props(regularProps(props, file.pool())));
}

}  // namespace

OPERATION(cat) {
  if (KeptRead::attempt(call, call["target"], [&](KeptRead& file) { catKept(call, file); })) return;
  Context client(call);
  apr_hash_t* props = nullptr;
  check(svn_client_cat3(call["getProps"].flag() ? &props : nullptr, call.output(), call["target"].target(),
                        call["pegRevision"].revision(), call["revision"].revision(), call["expandKeywords"].flag(true),
                        client, client.pool(), client.pool()));
  if (call["getProps"].flag()) call.setResult(json::props(props));
}

}  // namespace svnjs

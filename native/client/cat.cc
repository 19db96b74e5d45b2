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

bool isHead(const svn_opt_revision_t* revision) {
  return revision->kind == svn_opt_revision_unspecified || revision->kind == svn_opt_revision_head;
}

void catKept(Call& call, KeptRead& file) {
  // A server finds HEAD itself, and sends the properties before the content, so one request does it all.
  bool atHead = isHead(call["revision"].revision()) && isHead(call["pegRevision"].revision());
  svn_revnum_t revision = atHead ? SVN_INVALID_REVNUM : file.followToRevision();
  svn_revnum_t* fetched = atHead ? &revision : nullptr;
  apr_hash_t* props = nullptr;
  // file:// gives them after.
  bool local = svn_cstring_skip_prefix(file.url(), "file:");
  if (local) check(svn_ra_get_file(file, "", revision, nullptr, fetched, &props, file.pool()));

  svn_stream_t* output = nullptr;
  // What has come before the properties. libsvn does not promise that it is nothing.
  std::string early;
  auto pass = [&](std::string_view content) {
    if (!output) output = translatedOutput(call, file, props);
    apr_size_t length = content.size();
    if (length > 0) check(svn_stream_write(output, content.data(), &length));
  };
  Callback receive = [&](const char* data, apr_size_t* length) {
    early.append(data, *length);
    if (!props) return;
    pass(early);
    early.clear();
  };
  svn_stream_t* content = svn_stream_create(&receive, file.pool());
  svn_stream_set_write(content, receive);
  check(svn_ra_get_file(file, "", revision, content, local ? nullptr : fetched, local ? nullptr : &props, file.pool()));
  pass(early);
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

#include <svn_dirent_uri.h>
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

// Each of the next four writes the file, and gives its properties.

// libsvn_ra would find the file twice, and read its last commit's properties whether or not a keyword needs them.
apr_hash_t* catFromDisk(Call& call, KeptRead& file, svn_fs_t* fs) {
  svn_revnum_t revision = file.followToRevision();
  svn_fs_root_t* root = nullptr;
  check(svn_fs_revision_root(&root, fs, revision, file.pool()));
  const char* path = file.fspath();
  svn_stream_t* content = nullptr;
  apr_hash_t* props = nullptr;
  if (!succeeded(svn_fs_file_contents(&content, root, path, file.pool()))) KeptRead::giveUp();
  check(svn_fs_node_proplist(&props, root, path, file.pool()));
  if (svn_prop_get_value(props, SVN_PROP_KEYWORDS)) {
    check(svn_ra_get_file(file, "", revision, nullptr, nullptr, &props, file.pool()));
  }
  check(svn_stream_copy3(content, translatedOutput(call, file, props), Call::checkCancelled, &call, file.pool()));
  return props;
}

// An invalid `revision` is HEAD, which the server finds itself. Over HTTP, properties and content are two requests,
// and a third pins them to one revision. That is left out if `sha1` is given, which receives the content's checksum.
apr_hash_t* fetch(Call& call, KeptRead& file, svn_revnum_t revision, svn_checksum_t** sha1 = nullptr) {
  apr_hash_t* props = nullptr;
  svn_stream_t* output = nullptr;
  // Holds more than one piece only if content comes before the properties, which libsvn does not rule out.
  std::string held;
  auto pass = [&] {
    if (!output) output = translatedOutput(call, file, props);
    apr_size_t length = held.size();
    if (length > 0) check(svn_stream_write(output, held.data(), &length));
    held.clear();
  };
  Callback receive = [&](const char* data, apr_size_t* length) {
    held.append(data, *length);
    if (props) pass();
  };
  svn_stream_t* content = svn_stream_create(&receive, file.pool());
  svn_stream_set_write(content, receive);
  if (sha1) content = svn_stream_checksummed2(content, nullptr, sha1, svn_checksum_sha1, FALSE, file.pool());
  check(svn_ra_get_file(file, "", revision, content, sha1 ? nullptr : &revision, &props, file.pool()));
  if (sha1) check(svn_stream_close(content));
  pass();
  check(svn_stream_close(output));
  return props;
}

// Gives null, with the output taken back, if the content is not the one that the properties came with: a commit came
// between the two requests, or something on the way changes what a plain URL serves.
apr_hash_t* fetchUnpinned(Call& call, KeptRead& file) {
  Connection& connection = file.connection();
  connection.announcedSha1.clear();
  svn_checksum_t* sha1 = nullptr;
  try {
    apr_hash_t* props = fetch(call, file, SVN_INVALID_REVNUM, &sha1);
    if (connection.announcedSha1 == svn_checksum_to_cstring_display(sha1, file.pool())) return props;
  } catch (const SvnError&) {
    // The wrong properties may be the cause, so libsvn_client must be free to try again.
    call.retract();
    throw;
  }
  connection.contentDiffered = true;
  call.retract();
  return nullptr;
}

apr_hash_t* catFromServer(Call& call, KeptRead& file) {
  if (!isHead(call["revision"].revision()) || !isHead(call["pegRevision"].revision())) {
    return fetch(call, file, file.followToRevision());
  }
  // A file is in the repository of its directory.
  file.confirmRepository(svn_uri_dirname(file.url(), file.pool()));
  const Connection& connection = file.connection();
  bool canCheck = !connection.announcedSha1.empty() && !connection.contentDiffered && call.canRetract();
  apr_hash_t* props = canCheck ? fetchUnpinned(call, file) : nullptr;
  return props ? props : fetch(call, file, SVN_INVALID_REVNUM);
}

void catKept(Call& call, KeptRead& file) {
  svn_fs_t* fs = file.connection().filesystem();
  apr_hash_t* props = fs ? catFromDisk(call, file, fs) : catFromServer(call, file);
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

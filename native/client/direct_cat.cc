#include "client/direct_cat.h"

#include <svn_dirent_uri.h>
#include <svn_hash.h>
#include <svn_props.h>
#include <svn_subst.h>
#include <svn_time.h>

#include "connection/urls.h"

namespace svnjs {

namespace {

// Leaves the read to libsvn_client, with the connection between two requests.
[[noreturn]] void giveUp() { throw SvnError(SVN_ERR_CEASE_INVOCATION, "Left to libsvn_client"); }

// The call's target on a connection.
class File {
 public:
  File(Call& call, Connection& connection, const char* url)
      : call_(call), connection_(connection), url_(url), pool_(connection.pool()) {
    check(svn_ra_reparent(*this, url_, pool_));
  }

  operator svn_ra_session_t*() const { return connection_.session(); }
  Connection& connection() const { return connection_; }
  apr_pool_t* pool() const { return pool_; }
  const char* reposRoot() const { return connection_.reposRoot(); }
  const char* url() const { return url_; }
  const char* fspath() const { return reposPathBelow(reposRoot(), url_, pool_); }

  // Throws unless the file at HEAD is in the connection's repository. It is in that of its directory.
  void confirmAtHead() { confirm(svn_uri_dirname(url_, pool_)); }

  // Moves to where the file at the call's `pegRevision` was in its `revision`, which it gives.
  svn_revnum_t follow() {
    svn_revnum_t revision = number(call_["revision"].revision(call_["pegRevision"].revision()));
    svn_revnum_t peg = number(call_["pegRevision"].revision());
    if (revision == peg) return revision;
    apr_hash_t* locations = nullptr;
    check(svn_ra_get_locations(*this, &locations, "", peg, arrayOf(revision, pool_), pool_));
    const auto* path = static_cast<const char*>(apr_hash_get(locations, &revision, sizeof revision));
    if (!path) giveUp();
    url_ = svn_path_url_add_component2(reposRoot(), path + (*path == '/'), pool_);
    check(svn_ra_reparent(*this, url_, pool_));
    return revision;
  }

 private:
  void confirm(const char* url) {
    if (connection_.isHttp() && !connection_.hasConfirmed(url)) head();
  }

  svn_revnum_t head() {
    if (!SVN_IS_VALID_REVNUM(head_)) head_ = connection_.head(pool_);
    return head_;
  }

  svn_revnum_t number(const svn_opt_revision_t* revision) {
    svn_revnum_t dated = SVN_INVALID_REVNUM;
    switch (revision->kind) {
      case svn_opt_revision_number: confirm(url_); return revision->value.number;
      case svn_opt_revision_date:
        confirm(url_);
        check(svn_ra_get_dated_revision(*this, &dated, revision->value.date, pool_));
        return dated;
      default: return head();
    }
  }

  Call& call_;
  Connection& connection_;
  const char* url_;
  svn_revnum_t head_ = SVN_INVALID_REVNUM;
  // Below the connection's own, as libsvn_ra may hang clean-ups on it.
  Pool pool_;
};

apr_hash_t* keywordsOf(File& file, apr_hash_t* props) {
  const char* names = svn_prop_get_value(props, SVN_PROP_KEYWORDS);
  if (!names) return nullptr;
  const char* revision = svn_prop_get_value(props, SVN_PROP_ENTRY_COMMITTED_REV);
  if (!revision) giveUp();
  apr_time_t time = 0;
  const char* date = svn_prop_get_value(props, SVN_PROP_ENTRY_COMMITTED_DATE);
  if (date) check(svn_time_from_cstring(&time, date, file.pool()));
  apr_hash_t* keywords = nullptr;
  check(svn_subst_build_keywords3(&keywords, names, revision, file.url(), file.reposRoot(), time,
                                  svn_prop_get_value(props, SVN_PROP_ENTRY_LAST_AUTHOR), file.pool()));
  return keywords;
}

// The call's output, with the line ends and keywords that `props` ask for.
svn_stream_t* translatedOutput(Call& call, File& file, apr_hash_t* props) {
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
apr_hash_t* catFromDisk(Call& call, File& file, svn_fs_t* fs) {
  svn_revnum_t revision = file.follow();
  svn_fs_root_t* root = nullptr;
  check(svn_fs_revision_root(&root, fs, revision, file.pool()));
  const char* path = file.fspath();
  svn_stream_t* content = nullptr;
  apr_hash_t* props = nullptr;
  if (!succeeded(svn_fs_file_contents(&content, root, path, file.pool()))) giveUp();
  check(svn_fs_node_proplist(&props, root, path, file.pool()));
  if (svn_prop_get_value(props, SVN_PROP_KEYWORDS)) {
    check(svn_ra_get_file(file, "", revision, nullptr, nullptr, &props, file.pool()));
  }
  check(svn_stream_copy3(content, translatedOutput(call, file, props), Call::checkCancelled, &call, file.pool()));
  return props;
}

// An invalid `revision` is HEAD, which the server finds itself. Over HTTP, properties and content are two requests,
// and a third pins them to one revision. That is left out if `sha1` is given, which receives the content's checksum.
apr_hash_t* fetch(Call& call, File& file, svn_revnum_t revision, svn_checksum_t** sha1 = nullptr) {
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
apr_hash_t* fetchUnpinned(Call& call, File& file) {
  Connection& connection = file.connection();
  connection.announcedSha1.clear();
  svn_checksum_t* sha1 = nullptr;
  try {
    apr_hash_t* props = fetch(call, file, SVN_INVALID_REVNUM, &sha1);
    // A plain URL reaches whichever repository has it. Only keywords depend on which one that is.
    if (svn_prop_get_value(props, SVN_PROP_KEYWORDS)) file.confirmAtHead();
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

apr_hash_t* catFromServer(Call& call, File& file) {
  if (!isHead(call["revision"].revision()) || !isHead(call["pegRevision"].revision())) {
    return fetch(call, file, file.follow());
  }
  const Connection& connection = file.connection();
  bool canCheck = !connection.announcedSha1.empty() && !connection.contentDiffered && call.canRetract();
  if (apr_hash_t* props = canCheck ? fetchUnpinned(call, file) : nullptr) return props;
  file.confirmAtHead();
  return fetch(call, file, SVN_INVALID_REVNUM);
}

void cat(Call& call, File file) {
  svn_fs_t* fs = file.connection().filesystem();
  apr_hash_t* props = fs ? catFromDisk(call, file, fs) : catFromServer(call, file);
  if (!call["getProps"].flag()) return;
  // A server adds its svn:entry:* and svn:wc:*.
  for (auto [name, value] : sortedEntries(props)) {
    if (svn_property_kind2(name) != svn_prop_regular_kind) svn_hash_sets(props, name, nullptr);
  }
  call.setResult(json::props(props));
}

bool needsWorkingCopy(const svn_opt_revision_t* revision) {
  return !isHead(revision) && revision->kind != svn_opt_revision_number && revision->kind != svn_opt_revision_date;
}

// libsvn_client asks in other ways, which the server may allow, or may refuse in other words.
bool isRefusal(apr_status_t code) {
  return code == SVN_ERR_CEASE_INVOCATION || SVN_ERROR_IN_CATEGORY(code, SVN_ERR_FS_CATEGORY_START) ||
         SVN_ERROR_IN_CATEGORY(code, SVN_ERR_AUTHZ_CATEGORY_START);
}

// What the callbacks below work on.
struct Reader {
  svn_client_ctx_t* ctx;
  Connection* connection;
};

svn_ra_callbacks2_t* callbacksOf(Context& client, apr_pool_t* pool) {
  svn_ra_callbacks2_t* callbacks = nullptr;
  check(svn_ra_create_callbacks(&callbacks, pool));
  callbacks->auth_baton = client->auth_baton;
  callbacks->progress_func = client->progress_func;
  callbacks->progress_baton = client->progress_baton;
  callbacks->cancel_func = [](void* reader) {
    const svn_client_ctx_t* ctx = static_cast<Reader*>(reader)->ctx;
    return ctx->cancel_func(ctx->cancel_baton);
  };
  // libsvn asks whether we have this content already, before it fetches it. That is its only word of the checksum.
  callbacks->get_wc_contents = [](void* reader, svn_stream_t** contents, const svn_checksum_t* sha1, apr_pool_t* pool) {
    *contents = nullptr;
    Connection& connection = *static_cast<Reader*>(reader)->connection;
    return guard([&] { connection.announcedSha1 = svn_checksum_to_cstring_display(sha1, pool); });
  };
  return callbacks;
}

}  // namespace

bool catDirectly(Context& client) {
  Call& call = client.call();
  Lender* lender = client.lender();
  if (!lender || !svn_path_is_url(call["target"].text())) return false;
  if (needsWorkingCopy(call["revision"].revision()) || needsWorkingCopy(call["pegRevision"].revision())) return false;
  // A kept connection checks its repository's identity itself, so one search of the disk is enough.
  const char* url = call["target"].unobserved().url();
  Reader reader{client, nullptr};
  Pool pool(client.pool());
  Borrower& borrower = *Borrower::create(callbacksOf(client, pool), &reader, pool);
  if (!lender->lendsTo(*borrower.callbacks, url)) return false;

  reader.connection = lender->lendUnchecked(url, borrower, pool);
  bool isKept = reader.connection != nullptr;
  try {
    if (!isKept) reader.connection = lender->connectionOf(lender->lend(call["target"].url(), nullptr, borrower, pool));
  } catch (const SvnError& error) {
    if (isRedirect(error)) return false;
    throw;
  }
  try {
    cat(call, File(call, *reader.connection, url));
    return true;
  } catch (const SvnError& error) {
    check(Call::checkCancelled(&call));
    apr_status_t code = error.get()->apr_err;
    if (call.hasOutput() || !(isKept || isRefusal(code))) throw;
    if (code != SVN_ERR_CEASE_INVOCATION && code != SVN_ERR_FS_NOT_FOUND) lender->spoil(*reader.connection);
    return false;
  }
}

}  // namespace svnjs

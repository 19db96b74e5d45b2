// Path-based access rules, as svnserve and mod_authz_svn apply them.
#include <algorithm>
#include <memory>
#include <string>
#include <string_view>

#include "core/text.h"
#include "repos/root.h"
#include "repos/saved_form.h"

namespace svnjs::repos {

namespace {

// Rules that have been read. Each check changes libsvn's cache in them, so they belong to one thread.
struct Authz : Resource {
  Pool pool;
  svn_authz_t* rules = nullptr;
};

// libsvn would drop or misread rules without a word, and a rule that denies would then grant.
void checkSavedForm(std::string_view text, const std::string& name) {
  auto refuse = [&](const std::string& problem) { throw SvnError(SVN_ERR_AUTHZ_INVALID_CONFIG, name + problem); };
  if (const char* form = foreignForm(text)) refuse(std::string(" ") + form + ". Save it as plain UTF-8");
  if (text.substr(0, 3) == "\xef\xbb\xbf") text.remove_prefix(3);
  for (int number = 1; !text.empty(); ++number) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    auto refuseLine = [&](const char* problem) { refuse(", line " + std::to_string(number) + ", " + problem); };
    if (line.find_first_not_of("\r \t", line.find('\r')) != std::string_view::npos) {
      refuseLine("ends with a CR alone, which Subversion does not take for a line end. Save it with LF or CRLF");
    }
    if (line.substr(0, 1) == "#") continue;
    if (line.find('\0') != std::string_view::npos) refuseLine("has a NUL character");
    if (!isUtf8(line)) refuseLine("is not UTF-8, so its names would match no path or user. Save it as UTF-8");
    if (line.substr(0, 3) == "\xef\xbb\xbf") refuseLine("starts with a byte-order mark, as where files were joined");
  }
}

// `source` is `{ name, text }`, or `{ name, file }`. Null when not given.
svn_stream_t* streamOf(const Arg& source, apr_pool_t* pool) {
  if (!source.given()) return nullptr;
  std::string name = source["name"].text();
  const svn_string_t* text = source["text"].bytes();
  if (!text) {
    const char* path = source["file"].localPath();
    svn_node_kind_t kind = svn_node_none;
    check(svn_io_check_resolved_path(path, &kind, pool));
    // A pipe or a device might never end.
    if (kind != svn_node_file && kind != svn_node_none) throw SvnError(SVN_ERR_ILLEGAL_TARGET, name + " is not a file");
    svn_stringbuf_t* content = nullptr;
    check(svn_stringbuf_from_file2(&content, path, pool));
    text = svn_string_create_from_buf(content, pool);
  }
  checkSavedForm({text->data, text->len}, name);
  return svn_stream_from_string(text, pool);
}

// Asks the call's `authz` about its `username` and `repositoryName`.
class Inquiry {
 public:
  explicit Inquiry(Call& call)
      : authz_(call["authz"].resource<Authz>()),
        username_(call["username"].text("")),
        repository_(call["repositoryName"].text(nullptr)) {}

  bool grants(const char* fspath, int access, apr_pool_t* pool) const {
    svn_boolean_t granted = FALSE;
    check(svn_repos_authz_check_access(authz_->rules, repository_, fspath, *username_ ? username_ : nullptr,
                                       static_cast<svn_repos_authz_access_t>(access), &granted, pool));
    return granted != FALSE;
  }

 private:
  std::shared_ptr<Authz> authz_;
  const char* username_;
  const char* repository_;
};

}  // namespace

OPERATION(authzRead) {
  auto authz = std::make_shared<Authz>();
  svn_stream_t* rules = streamOf(call["rules"], call.pool());
  svn_stream_t* groups = streamOf(call["groups"], call.pool());
  std::string where = call["rules"]["name"].text();
  if (groups) where += ", with its groups,";
  svn_error_t* error = svn_repos_authz_parse2(&authz->rules, rules, groups, nullptr, nullptr, authz->pool, call.pool());
  check(svn_error_quick_wrap(error, (where + " is not valid").c_str()));
  call.keep(authz);
}

OPERATION(authzAccess) {
  Inquiry inquiry(call);
  const char* path = call["path"].fspath();
  int reach = call["recursive"].flag() ? svn_authz_recursive : svn_authz_none;
  if (inquiry.grants(path, svn_authz_write | reach, call.pool())) return call.setResult("rw");
  call.setResult(inquiry.grants(path, svn_authz_read | reach, call.pool()) ? "r" : "none");
}

OPERATION(authzRevisionAccess) {
  Inquiry inquiry(call);
  Callback mayRead = [&](svn_boolean_t* allowed, svn_fs_root_t*, const char* path, apr_pool_t* pool) {
    *allowed = inquiry.grants(*path == '/' ? path : (std::string("/") + path).c_str(), svn_authz_read, pool);
  };
  svn_repos_revision_access_level_t level = svn_repos_revision_access_none;
  check(svn_repos_check_revision_access(&level, Repository::of(call), call["root"]["revision"].revnum(), mayRead,
                                        &mayRead, call.pool()));
  switch (level) {
    case svn_repos_revision_access_full: return call.setResult("full");
    case svn_repos_revision_access_partial: return call.setResult("partial");
    default: return call.setResult("none");
  }
}

}  // namespace svnjs::repos

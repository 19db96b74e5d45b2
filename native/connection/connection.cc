#include "connection/connection.h"

#include <apr_strings.h>
#include <svn_dirent_uri.h>
#include <svn_props.h>

#include <cstring>

#include "connection/urls.h"
#include "core/filesystem.h"

namespace svnjs {

namespace {

using Callbacks = svn_ra_callbacks2_t;

[[noreturn]] void refuseOther() { throw SvnError(SVN_ERR_RA_UUID_MISMATCH, "Another repository has answered"); }

}  // namespace

Borrower* Borrower::create(const Callbacks* callbacks, void* baton, apr_pool_t* pool) {
  auto* borrower = make<Borrower>(pool);
  *borrower = {callbacks, baton, 0};
  return borrower;
}

template <auto callback, class... Args>
svn_error_t* Connection::forward(void* self, Args... args) {
  const Borrower* borrower = static_cast<Connection*>(self)->borrower_;
  if (!borrower || !(borrower->callbacks->*callback)) return SVN_NO_ERROR;
  return (borrower->callbacks->*callback)(borrower->baton, args...);
}

Connection::Connection(Call& call, Borrower& borrower)
    : state_(call["client"].resource<ClientState>()), auth_(*state_) {
  sockets_.watch(pool_);
  check(svn_ra_create_callbacks(&callbacks_, pool_));
  // libsvn copies these when it connects.
  callbacks_->cancel_func = forward<&Callbacks::cancel_func>;
  callbacks_->progress_baton = this;
  callbacks_->progress_func = [](apr_off_t transferred, apr_off_t total, void* self, apr_pool_t* pool) {
    static_cast<Connection*>(self)->progress(transferred, total, pool);
  };
  callbacks_->get_client_string = [](void*, const char** name, apr_pool_t*) -> svn_error_t* {
    *name = kClientName;
    return SVN_NO_ERROR;
  };
  lendTo(call, borrower);
}

void Connection::lendTo(Call& call, Borrower& borrower) {
  auth_.attach(&call);
  borrower_ = &borrower;
  // libsvn looks these up each time, and what it asks of the server depends on which there are.
  const Callbacks& wanted = *borrower.callbacks;
  auto offer = [&](auto& callback, bool isWanted, std::remove_reference_t<decltype(callback)> function) {
    callback = isWanted ? function : nullptr;
  };
  offer(callbacks_->get_wc_prop, wanted.get_wc_prop, forward<&Callbacks::get_wc_prop>);
  offer(callbacks_->set_wc_prop, wanted.set_wc_prop, forward<&Callbacks::set_wc_prop>);
  offer(callbacks_->push_wc_prop, wanted.push_wc_prop, forward<&Callbacks::push_wc_prop>);
  offer(callbacks_->invalidate_wc_props, wanted.invalidate_wc_props, forward<&Callbacks::invalidate_wc_props>);
  offer(callbacks_->get_wc_contents, wanted.get_wc_contents, forward<&Callbacks::get_wc_contents>);
}

void Connection::takeBack() {
  auth_.attach(nullptr);
  borrower_ = nullptr;
}

void Connection::progress(apr_off_t transferred, apr_off_t total, apr_pool_t* pool) {
  apr_off_t step = transferred - std::exchange(transferred_, transferred);
  if (!borrower_ || !borrower_->callbacks->progress_func) return;
  borrower_->transferred += step;
  borrower_->callbacks->progress_func(borrower_->transferred, total, borrower_->callbacks->progress_baton, pool);
}

void Connection::open(const char* url, const char* uuid, const char** corrected, const char** redirect) {
  apr_hash_t* config = state_->config(pool_);
  callbacks_->auth_baton = auth_.open(config, pool_);
  // The session may point into it for as long as it lives.
  url = apr_pstrdup(pool_, url);
  check(svn_ra_open5(&session_, corrected, redirect, url, uuid, callbacks_, this, config, pool_));
  if (!session_) return;
  check(svn_ra_get_repos_root2(session_, &reposRoot_, pool_));
  reposRoot_ = apr_pstrdup(pool_, reposRoot_);
  confirm(url);
  Pool scratch(pool());
  if (svn_cstring_skip_prefix(url, "file:")) {
    check(svn_uri_get_dirent_from_file_url(&reposPath_, reposRoot_, pool_));
    identity_ = identityOf(reposPath_, scratch);
    if (identity_) dropCacheIfReplaced(reposPath_, *identity_);
  } else if (!isHttp()) {
    birth_ = birth(scratch);
  }
}

bool Connection::serves(const char* url, apr_pool_t* pool) const {
  if (!svn_uri_skip_ancestor(reposRoot_, url, pool)) return false;
  if (!isLocal()) return true;
  const char* path = nullptr;
  if (!succeeded(svn_uri_get_dirent_from_file_url(&path, url, pool))) return false;
  // One repository's folder may hold another.
  const char* nearest = svn_repos_find_root_path(path, pool);
  return nearest && std::strcmp(nearest, reposPath_) == 0 && identity_ && identity_ == identityOf(reposPath_, pool);
}

void Connection::confirm(std::string_view url) {
  while (url.size() >= std::strlen(reposRoot_) && confirmed_.emplace(url).second) url = url.substr(0, url.rfind('/'));
}

bool Connection::holds(const char* url, apr_pool_t* pool) {
  if (hasConfirmed(url)) return true;
  // svnserve tells of a repository in this one's folder only in that this one has no such name.
  std::string path = reposPathBelow(reposRoot_, url, pool) + 1;
  std::string top = path.substr(0, path.find('/'));
  if (topNames_.count(top) > 0) return true;
  auto exists = [&](const std::string& relpath) {
    svn_node_kind_t kind = svn_node_none;
    check(svn_ra_check_path(session_, relpath.c_str(), SVN_INVALID_REVNUM, &kind, pool));
    return kind != svn_node_none;
  };
  check(svn_ra_reparent(session_, reposRoot_, pool));
  // The path itself first, since its parents may be closed to this user.
  bool found = exists(path) || (top != path && exists(top));
  if (found) topNames_.insert(top);
  return found;
}

svn_revnum_t Connection::head(apr_pool_t* pool) {
  svn_revnum_t latest = SVN_INVALID_REVNUM;
  check(svn_ra_get_latest_revnum(session_, &latest, pool));
  if (isHttp()) {
    // The answer also says which repository the URL is in, and libsvn moves to that one without a word.
    const char* root = nullptr;
    const char* url = nullptr;
    check(svn_ra_get_repos_root2(session_, &root, pool));
    if (std::strcmp(root, reposRoot_) != 0) refuseOther();
    check(svn_ra_get_session_url(session_, &url, pool));
    confirm(url);
  }
  if (latest < head_) refuseOther();
  return head_ = latest;
}

// svnserve goes on with the repository that it opened, whatever has taken its place. But it reads this from the disk.
std::string Connection::birth(apr_pool_t* pool) const {
  svn_string_t* date = nullptr;
  return succeeded(svn_ra_rev_prop(session_, 0, SVN_PROP_REVISION_DATE, &date, pool)) ? (date ? date->data : "none")
                                                                                      : "";
}

void Connection::requireSameBirth(apr_pool_t* pool) {
  if (birth_.empty() || birth(pool) != birth_) refuseOther();
}

svn_fs_t* Connection::filesystem() {
  if (!isLocal()) return nullptr;
  if (!repos_) {
    apr_hash_t* config = apr_hash_make(pool_);
    tuneForSingleReads(config);
    check(svn_repos_open3(&repos_, reposPath_, config, pool_, Pool(pool())));
    ignoreWarnings(svn_repos_fs(repos_));
  }
  return svn_repos_fs(repos_);
}

}  // namespace svnjs

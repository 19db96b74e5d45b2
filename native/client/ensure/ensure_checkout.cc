// ensureCheckout. Each step is libsvn's own; the work is in finding out which are needed, and in their order.
#include <apr_strings.h>
#include <svn_dirent_uri.h>
#include <svn_props.h>

#include <cstring>
#include <map>

#include "client/ensure/disk.h"
#include "client/ensure/sweep.h"
#include "client/externals.h"
#include "client/outcome.h"
#include "client/resolver.h"
#include "client/targets.h"

namespace svnjs {

namespace {

// A directory in a repository.
struct Place {
  const char* url = nullptr;
  const char* reposRoot = nullptr;
  const char* uuid = nullptr;
  svn_revnum_t revision = SVN_INVALID_REVNUM;
};

Place placeOf(const char* target, const svn_opt_revision_t* peg, const svn_opt_revision_t* revision, Context& client) {
  Place place;
  apr_pool_t* pool = client.pool();
  Callback receiver = [&](const char*, const svn_client_info2_t* info, apr_pool_t*) {
    if (info->kind != svn_node_dir) {
      throw SvnError(SVN_ERR_UNSUPPORTED_FEATURE,
                     std::string("URL '") + target + "' refers to a file, not a directory");
    }
    place = {apr_pstrdup(pool, info->URL), apr_pstrdup(pool, info->repos_root_URL), apr_pstrdup(pool, info->repos_UUID),
             info->rev};
  };
  check(svn_client_info4(target, peg, revision, svn_depth_empty, FALSE, FALSE, FALSE, nullptr, receiver, &receiver,
                         client, Pool(pool)));
  if (!place.url) throw SvnError(SVN_ERR_WC_CORRUPT, std::string("'") + target + "' has no URL");
  return place;
}

Place placeOf(const std::string& root, Context& client) {
  svn_opt_revision_t local{};
  return placeOf(root.c_str(), &local, &local, client);
}

// Whether a new working copy would do better, as it would not after a failure of the network or a lack of rights.
bool isDamage(const svn_error_t* error) {
  for (; error; error = error->child) {
    apr_status_t code = error->apr_err;
    if (SVN_ERROR_IN_CATEGORY(code, SVN_ERR_WC_CATEGORY_START) ||
        SVN_ERROR_IN_CATEGORY(code, SVN_ERR_ENTRY_CATEGORY_START) || code == SVN_ERR_SQLITE_ERROR ||
        code == SVN_ERR_SQLITE_CONSTRAINT || code == SVN_ERR_SQLITE_UNSUPPORTED_SCHEMA ||
        code == SVN_ERR_CHECKSUM_MISMATCH || code == SVN_ERR_UNVERSIONED_RESOURCE || code == SVN_ERR_FS_NOT_FOUND ||
        code == SVN_ERR_FS_NO_SUCH_REVISION || APR_STATUS_IS_ENOENT(code) || APR_STATUS_IS_ENOTDIR(code)) {
      return true;
    }
  }
  return false;
}

class Ensure {
 public:
  explicit Ensure(Call& call)
      : call_(call),
        client_(call),
        root_(changedTarget(call["path"].localPath(), call.pool())),
        clean_(call["clean"].flag()),
        depth_(call["depth"].depth(svn_depth_infinity)),
        ignoresExternals_(call["ignoreExternals"].flag()) {}

  void run() {
    bool exists = findWorkingCopy();
    // Before any change, so that a server that is down or a wrong URL costs nothing.
    svn_opt_revision_t head{svn_opt_revision_head, {}};
    wanted_ = placeOf(call_["url"].url(), &head, call_["revision"].revision(svn_opt_revision_head), client_);
    revision_ = {svn_opt_revision_number, {wanted_.revision}};
    if (exists && !clean_) return keepAndUpdate();
    if (exists && cleanAndUpdate()) return;
    if (exists) discard();
    Outcome outcome(client_);
    check(svn_client_checkout3(nullptr, wanted_.url, root_.c_str(), &revision_, &revision_, depth_, ignoresExternals_,
                               FALSE, client_, client_.pool()));
    finish(outcome, SVN_INVALID_REVNUM);
  }

 private:
  [[noreturn]] void refuse(apr_status_t code, const std::string& problem) const {
    throw SvnError(code, std::string("'") + svn_dirent_local_style(root_.c_str(), call_.pool()) + "' " + problem);
  }

  bool hasRecord(const std::string& directory, const char* name) const {
    std::string path = directory + '/' + svn_wc_get_adm_dir(call_.pool()) + '/' + name;
    return disk::kindOf(path, call_.pool()) == disk::Kind::file;
  }

  // False if the path is free for a checkout. Throws if it is neither that nor a working copy's root.
  bool findWorkingCopy() {
    apr_pool_t* pool = call_.pool();
    disk::Kind kind = disk::kindOf(root_, pool);
    if (kind != disk::Kind::none && kind != disk::Kind::directory)
      refuse(SVN_ERR_WC_NOT_WORKING_COPY, "is not a folder");
    size_t count = kind == disk::Kind::none ? 0 : disk::entriesOf(root_, pool).size();
    if (count > 0 && isWorkingCopyRoot(root_, pool)) {
      // Up to Subversion 1.6, each directory had records of its own. A checkout that is killed at once has none.
      std::string parent = svn_dirent_dirname(root_.c_str(), pool);
      bool isOldRoot = hasRecord(root_, "entries") && (hasRecord(parent, "wc.db") || !hasRecord(parent, "entries"));
      if (hasRecord(root_, "wc.db") || isOldRoot || (count == 1 && !hasRecord(root_, "entries"))) return true;
    }
    svn_node_kind_t recorded = svn_node_none;
    if (count == 0) svn_error_clear(svn_wc_read_kind2(&recorded, client_->wc_ctx, root_.c_str(), TRUE, FALSE, pool));
    if (recorded != svn_node_none) refuse(SVN_ERR_WC_NOT_WORKING_COPY, "is part of a working copy, but not its root");
    if (count > 0) refuse(SVN_ERR_WC_NOT_WORKING_COPY, "has content, and is not the root of a working copy");
    return false;
  }

  // The records go last, so that a call that is interrupted leaves a working copy for the next.
  void discard() {
    client_.closeWorkingCopies();
    std::string administrative = root_ + '/' + svn_wc_get_adm_dir(call_.pool());
    for (const std::string& path : disk::entriesOf(root_, call_.pool())) {
      if (path != administrative) disk::removeTree(path, call_.pool(), &call_);
    }
    disk::removeTree(administrative, call_.pool());
  }

  bool hasExternals() const { return !ignoresExternals_ && depth_ == svn_depth_infinity; }

  void unlock(const std::string& root) {
    check(svn_client_cleanup2(root.c_str(), TRUE, FALSE, FALSE, FALSE, FALSE, client_, Pool(client_.pool())));
  }

  void revert(const std::string& root) {
    Pool pool(client_.pool());
    check(svn_client_revert4(arrayOf(root.c_str(), pool), svn_depth_infinity, nullptr, TRUE, FALSE, FALSE, client_,
                             pool));
  }

  const svn_wc_revision_status_t& summaryOf(const std::string& root) {
    svn_wc_revision_status_t* summary = nullptr;
    check(svn_wc_revision_status2(&summary, client_->wc_ctx, root.c_str(), nullptr, FALSE, client_->cancel_func,
                                  client_->cancel_baton, client_.pool(), Pool(client_.pool())));
    return *summary;
  }

  template <class Visit>
  void eachChange(const std::string& root, Visit visit) {
    Callback receiver = [&](const char* path, const svn_wc_status3_t* status, apr_pool_t*) { visit(path, *status); };
    check(svn_wc_walk_status(client_->wc_ctx, root.c_str(), svn_depth_infinity, FALSE, FALSE, FALSE, nullptr, receiver,
                             &receiver, client_->cancel_func, client_->cancel_baton, Pool(client_.pool())));
  }

  // Brings the working copy to the wanted place. Tells whether the URL of anything has changed.
  bool moveOn(const Place& before, Safekeeping& safekeeping, Outcome& outcome) {
    Pool pool(client_.pool());
    if (std::strcmp(before.reposRoot, wanted_.reposRoot) != 0) {
      relocateWithExternals(root_.c_str(), before.reposRoot, wanted_.reposRoot, client_, pool);
    }
    const svn_wc_revision_status_t& summary = summaryOf(root_);
    // Making a working copy shallower would drop changes to properties.
    bool setsDepth = clean_ || depth_ == svn_depth_infinity || !summary.modified;
    svn_depth_t depth = setsDepth ? depth_ : svn_depth_unknown;
    outcome.alsoObserve([&](const svn_wc_notify_t& event) {
      if (event.action == svn_wc_notify_update_external) setAsideLinkOnWay(event.path, safekeeping);
      if (event.action == svn_wc_notify_failed_external && isDamage(event.err)) externalIsDamaged_ = true;
    });
    if (summary.switched || std::strcmp(placeOf(root_, client_).url, wanted_.url) != 0) {
      check(svn_client_switch3(nullptr, root_.c_str(), wanted_.url, &revision_, &revision_, depth, setsDepth,
                               ignoresExternals_, FALSE, TRUE, client_, pool));
    } else {
      check(svn_client_update4(nullptr, arrayOf(root_.c_str(), pool), &revision_, depth, setsDepth, ignoresExternals_,
                               FALSE, TRUE, FALSE, client_, pool));
    }
    return summary.switched || std::strcmp(before.url, wanted_.url) != 0;
  }

  // For an external whose definition is only now arriving, which no sweep could know of.
  void setAsideLinkOnWay(const std::string& external, Safekeeping& safekeeping) {
    if (!svn_dirent_is_ancestor(root_.c_str(), external.c_str())) return;
    for (size_t end = root_.size(); end < external.size();) {
      end = std::min(external.find('/', end + 1), external.size());
      std::string step = external.substr(0, end);
      if (disk::kindOf(step, call_.pool()) == disk::Kind::link) return safekeeping.setAside(step);
    }
  }

  void keepAndUpdate() {
    Place before = placeOf(root_, client_);
    if (std::strcmp(before.uuid, wanted_.uuid) != 0) {
      refuse(SVN_ERR_RA_UUID_MISMATCH, std::string("is a working copy of another repository, '") + before.reposRoot +
                                           "'. To replace it, pass clean.");
    }
    Safekeeping safekeeping(call_);
    Outcome outcome(client_);
    Sweep sweep(client_, safekeeping);
    for (std::vector<std::string> roots{root_}; !roots.empty();) {
      std::string root = std::move(roots.back());
      roots.pop_back();
      for (std::string& external : sweep.run(root)) roots.push_back(std::move(external));
      unlock(root);
      eachChange(root, [&](const char* path, const svn_wc_status3_t& status) {
        if (status.conflicted) outcome.addConflict(path);
        // When its definition goes, libsvn deletes it, edited or not.
        bool isEdited = status.text_status != svn_wc_status_normal && status.actual_kind == svn_node_file;
        if (status.file_external && isEdited) safekeeping.backUp(path);
      });
    }
    moveOn(before, safekeeping, outcome);
    // Not libsvn's recommendations: following a moved directory deletes what is unversioned in it.
    if (call_.wants("resolveConflict")) Resolver(client_).resolveNew(outcome.conflicts(), svn_depth_empty);
    for (const std::string& path : safekeeping.putBack()) outcome.addSkipped(path);
    finish(outcome, before.revision);
  }

  // Takes the working copy at `root` back to what it had checked out, and its externals too. Notes the URL of each.
  void scrub(const std::string& root, Sweep& sweep) {
    std::vector<std::string> externals = sweep.run(root);
    unlock(root);
    revert(root);
    urlsBefore_[root] = placeOf(root, client_).url;
    for (const std::string& external : externals) {
      try {
        scrub(external, sweep);
        // An update would leave it so. It is fetched again instead.
        const svn_wc_revision_status_t& summary = summaryOf(external);
        if (!summary.switched && !summary.sparse_checkout) continue;
      } catch (const SvnError& error) {
        if (!isDamage(error.get())) throw;
      }
      client_.closeWorkingCopies();
      disk::removeTree(external, call_.pool(), &call_);
    }
  }

  // Neither a switch nor a relocation expands $URL$ again in a file that it has not changed.
  void expandKeywordsAgain(const std::string& root) {
    Pool pool(client_.pool());
    svn_opt_revision_t working{svn_opt_revision_working, {}};
    apr_hash_t* files = nullptr;
    check(svn_client_propget5(&files, nullptr, SVN_PROP_KEYWORDS, root.c_str(), &working, &working, nullptr,
                              svn_depth_infinity, nullptr, client_, pool, pool));
    for (auto [path, keywords] : sortedEntries(files)) check(svn_io_remove_file2(path, TRUE, pool));
    if (apr_hash_count(files) > 0) revert(root);
  }

  // Removes what the update has left over at `root`, and tells whether it now equals a fresh checkout.
  bool settle(const std::string& root, Sweep& sweep, bool moved) {
    std::vector<std::string> externals = sweep.run(root);
    auto before = urlsBefore_.find(root);
    if (moved || (before != urlsBefore_.end() && before->second != placeOf(root, client_).url))
      expandKeywordsAgain(root);
    bool fresh = true;
    eachChange(root, [&](const char*, const svn_wc_status3_t& status) {
      bool isUsual = status.node_status == svn_wc_status_normal || status.node_status == svn_wc_status_external;
      // libsvn takes a file external for switched.
      bool isOutOfPlace = status.file_external ? !hasExternals() : status.switched;
      if (!isUsual || isOutOfPlace || status.conflicted || status.lock) fresh = false;
    });
    for (const std::string& external : externals) fresh = fresh && settle(external, sweep, false);
    return fresh;
  }

  // False if only a new checkout will do.
  bool cleanAndUpdate() {
    try {
      if (needsUpgrade()) check(svn_client_upgrade(root_.c_str(), client_, Pool(client_.pool())));
      client_.closeWorkingCopies();
      Place before = placeOf(root_, client_);
      if (std::strcmp(before.uuid, wanted_.uuid) != 0) return false;
      Sweep first(client_, hasExternals());
      scrub(root_, first);
      Safekeeping safekeeping(call_);
      Outcome outcome(client_);
      bool moved = moveOn(before, safekeeping, outcome);
      for (const std::string& path : safekeeping.putBack()) outcome.addSkipped(path);
      client_.closeWorkingCopies();
      Sweep second(client_, hasExternals());
      if (!externalIsDamaged_ && settle(root_, second, moved)) {
        finish(outcome, before.revision);
        return true;
      }
    } catch (const SvnError& error) {
      check(Call::checkCancelled(&call_));
      if (!isDamage(error.get())) throw;
    }
    call_.forgetFailures();
    return false;
  }

  bool needsUpgrade() {
    try {
      placeOf(root_, client_);
      return false;
    } catch (const SvnError& error) {
      if (!error.has(SVN_ERR_WC_UPGRADE_REQUIRED)) throw;
      client_.closeWorkingCopies();
      return true;
    }
  }

  void finish(Outcome& outcome, svn_revnum_t previous) {
    call_.setResult(
        json::joined(outcome.take(wanted_.revision), json::object({{"previousRevision", json::revision(previous)}})));
  }

  Call& call_;
  Context client_;
  const std::string root_;
  const bool clean_;
  const svn_depth_t depth_;
  const bool ignoresExternals_;
  Place wanted_;
  svn_opt_revision_t revision_{};
  std::map<std::string, std::string> urlsBefore_;
  bool externalIsDamaged_ = false;
};

}  // namespace

OPERATION(ensureCheckout) { Ensure(call).run(); }

}  // namespace svnjs

// The everyday commands of svnadmin, except load.
#include <svn_client.h>
#include <svn_dirent_uri.h>

#include <optional>
#include <string>

#include "core/shared_cache.h"
#include "repos/progress.h"
#include "repos/repository.h"
#include "repos/subtrees.h"

namespace svnjs::repos {

namespace {

// The call's `revisionStart` to `revisionEnd`: by default, all.
struct Range {
  Range(Call& call, const Repository& repository)
      : start(call["revisionStart"].given() ? repository.resolve(call["revisionStart"], call.pool()) : 0),
        end(repository.resolve(call["revisionEnd"], call.pool())) {
    if (start > end) {
      throw SvnError(SVN_ERR_REPOS_BAD_ARGS, "The start revision " + std::to_string(start) +
                                                 " is greater than the end revision " + std::to_string(end));
    }
  }

  svn_revnum_t start;
  svn_revnum_t end;
};

// For the functions that open the filesystem themselves, with no cache namespace: they must not read what was cached
// of an earlier repository at this path, nor leave anything for file:// to read of a later one.
struct CacheIsolation {
  CacheIsolation() { emptySharedCache(); }
  ~CacheIsolation() { emptySharedCache(); }
};

// Which paths go into a dump, by the call's `include` or `exclude`, and `pattern`.
class DumpFilter {
 public:
  explicit DumpFilter(Call& call) : excludes_(!call["include"].given()) {
    Arg paths = call[excludes_ ? "exclude" : "include"];
    if (paths.items().empty()) return;
    if (call["pattern"].flag()) {
      patterns_ = paths.texts();
    } else {
      subtrees_.emplace(paths);
    }
  }

  // Null if all paths do.
  svn_repos_dump_filter_func_t function() const {
    if (!patterns_ && !subtrees_) return nullptr;
    return [](svn_boolean_t* included, svn_fs_root_t*, const char* path, void* self, apr_pool_t*) {
      return guard([&] { *included = static_cast<DumpFilter*>(self)->includes(path); });
    };
  }

 private:
  bool includes(const char* fspath) const {
    bool matches = subtrees_ ? subtrees_->covers(fspath + 1) : svn_cstring_match_glob_list(fspath, patterns_) != FALSE;
    return matches != excludes_;
  }

  bool excludes_;
  const apr_array_header_t* patterns_ = nullptr;
  std::optional<Subtrees> subtrees_;
};

}  // namespace

OPERATION(reposDump) {
  Repository& repository = Repository::of(call);
  Range range(call, repository);
  DumpFilter filter(call);
  check(svn_repos_dump_fs4(repository, call.output(), range.start, range.end, call["incremental"].flag(),
                           call["deltas"].flag(), TRUE, TRUE, askProgress, &call, filter.function(), &filter,
                           Call::checkCancelled, &call, call.pool()));
}

OPERATION(reposVerify) {
  Repository& repository = Repository::of(call);
  Range range(call, repository);
  Callback onError = [&](svn_revnum_t revision, svn_error_t* error, apr_pool_t*) {
    std::string what = SVN_IS_VALID_REVNUM(revision) ? "revision " + std::to_string(revision) : "metadata";
    SvnError failure(svn_error_quick_wrap(svn_error_dup(error), ("Error verifying " + what).c_str()));
    if (!call["keepGoing"].flag()) throw failure;
    call.addFailure(repository.path(), failure.get());
  };
  check(svn_repos_verify_fs3(repository, range.start, range.end, call["checkNormalization"].flag(),
                             call["metadataOnly"].flag(), askProgress, &call, onError, &onError, Call::checkCancelled,
                             &call, call.pool()));
}

OPERATION(reposHotcopy) {
  CacheIsolation isolation;
  const char* source = call["reposPath"].localPath();
  const char* destination = call["destination"].localPath();
  // libsvn would go on copying its own copy.
  if (svn_dirent_is_ancestor(source, destination)) call["destination"].refuse("must not be inside the repository");
  check(svn_repos_hotcopy3(source, destination, FALSE, call["incremental"].flag(), emitProgress, &call,
                           Call::checkCancelled, &call, call.pool()));
}

OPERATION(reposFreeze) {
  Callback whileFrozen = [&](apr_pool_t*) { call.ask("whileFrozen"); };
  check(svn_repos_freeze(arrayOf(call["reposPath"].localPath(), call.pool()), whileFrozen, &whileFrozen, call.pool()));
}

OPERATION(reposPack) {
  CacheIsolation isolation;
  check(svn_repos_fs_pack2(Repository::of(call), emitProgress, &call, Call::checkCancelled, &call, call.pool()));
}

OPERATION(reposRecover) {
  CacheIsolation isolation;
  check(svn_repos_recover4(call["reposPath"].localPath(), TRUE, emitProgress, &call, Call::checkCancelled, &call,
                           call.pool()));
}

OPERATION(reposUpgrade) {
  CacheIsolation isolation;
  check(svn_repos_upgrade2(call["reposPath"].localPath(), TRUE, emitProgress, &call, call.pool()));
}

OPERATION(reposSetUuid) {
  svn_fs_t* fs = Repository::of(call).fs();
  const char* uuid = call["uuid"].text(nullptr);
  check(svn_fs_set_uuid(fs, uuid, call.pool()));
  check(svn_fs_get_uuid(fs, &uuid, call.pool()));
  call.setResult(uuid);
}

OPERATION(reposRevpropset) {
  Repository& repository = Repository::of(call);
  const char* name = call["name"].propName();
  const svn_string_t* original = call["originalPropValue"].bytes();
  bool hooks = !call["bypassHooks"].flag();
  svn_revnum_t revision = repository.resolve(call["revision"], call.pool());
  check(svn_repos_fs_change_rev_prop4(repository, revision, call["username"].text(nullptr), name,
                                      call["checkOriginal"].flag() ? &original : nullptr, call["value"].propValue(name),
                                      hooks, hooks, nullptr, nullptr, call.pool()));
  call.setResult(json::revision(revision));
}

}  // namespace svnjs::repos

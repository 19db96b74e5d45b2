#include <algorithm>
#include <iterator>
#include <set>
#include <string>
#include <tuple>
#include <type_traits>
#include <vector>

#include "repos/dump_reader.h"
#include "repos/progress.h"
#include "repos/repository.h"

namespace svnjs::repos {

namespace {

// svnadmin names its switches here.
svn_error_t* withAdvice(svn_error_t* error) {
  if (svn_error_find_cause(error, SVN_ERR_BAD_PROPERTY_VALUE_EOL)) {
    return svn_error_quick_wrap(error,
                                "A property in the dump has line ends other than LF. The option normalizeProps mends "
                                "them, and bypassPropValidation keeps them");
  }
  if (!error || error->apr_err != SVN_ERR_BAD_PROPERTY_VALUE) return error;
  return svn_error_quick_wrap(
      error, "A property in the dump has a value that is not valid. The option bypassPropValidation keeps it");
}

// As svn_repos_load_fs6, which leaves the transaction of a failed revision behind, and crashes on a damaged dump.
class Loader {
 public:
  explicit Loader(Call& call) : call_(call), repository_(Repository::of(call)), dump_(call) {}

  void run() {
    apr_pool_t* pool = call_.pool();
    auto uuid = call_["uuid"].choice({{"ignore", svn_repos_load_uuid_ignore}, {"force", svn_repos_load_uuid_force}},
                                     svn_repos_load_uuid_default);
    // libsvn takes both ends or neither.
    bool ranged = call_["revisionStart"].given() || call_["revisionEnd"].given();
    auto start = static_cast<svn_revnum_t>(call_["revisionStart"].integer(ranged ? 0 : SVN_INVALID_REVNUM));
    auto end = static_cast<svn_revnum_t>(call_["revisionEnd"].integer(ranged ? APR_INT32_MAX : SVN_INVALID_REVNUM));
    if (start > end) call_["revisionStart"].refuse("must not be greater than revisionEnd");
    const char* parentDir = call_["parentDir"].given() ? call_["parentDir"].relpath() : "";
    check(svn_repos_get_fs_build_parser6(
        &builder_, &builderBaton_, repository_, start, end, TRUE, !call_["bypassPropValidation"].flag(), uuid,
        *parentDir ? parentDir : nullptr, call_["usePreCommitHook"].flag(), call_["usePostCommitHook"].flag(),
        call_["ignoreDates"].flag(), call_["normalizeProps"].flag(), askProgress, &call_, pool));

    svn_error_t* error = parse();
    // Nothing is left of a transaction that was committed, and then this fails.
    if (error && !txn_.empty()) svn_error_clear(svn_fs_purge_txn(repository_.fs(), txn_.c_str(), pool));
    check(withAdvice(dump_.located(error)));
  }

 private:
  // What stands in for the builder's baton of a revision or a node.
  struct Record {
    Loader* loader;
    void* baton;
    bool isNode;
  };

  static Loader& self(void* baton) { return *static_cast<Loader*>(baton); }

  static Record& record(void* baton, bool isNode) {
    auto* found = static_cast<Record*>(baton);
    if (found && found->isNode == isNode) return *found;
    throwMalformed(isNode ? "text outside any node" : "a record outside any revision");
  }

  // Calls the builder's function `Member` with its own baton.
  template <auto Member, bool IsNode, class... Params>
  static svn_error_t* forward(Params... params) {
    return guard([&] {
      Record& found = record(std::get<void*>(std::tuple(params...)), IsNode);
      auto unwrap = [&](auto param) {
        if constexpr (std::is_same_v<decltype(param), void*>) param = found.baton;
        return param;
      };
      check(Call::checkCancelled(&found.loader->call_));
      check((found.loader->builder_->*Member)(unwrap(params)...));
    });
  }

  svn_error_t* parse() {
    using Parser = svn_repos_parse_fns3_t;
    Parser parser{};
    parser.uuid_record = [](const char* uuid, void* loader, apr_pool_t* pool) {
      return self(loader).builder_->uuid_record(uuid, self(loader).builderBaton_, pool);
    };
    parser.new_revision_record = [](void** revision, apr_hash_t* headers, void* loader, apr_pool_t* pool) {
      return guard([&] { *revision = self(loader).startRevision(headers, pool); });
    };
    parser.new_node_record = [](void** node, apr_hash_t* headers, void* revision, apr_pool_t* pool) {
      return guard([&] {
        Record& parent = record(revision, false);
        parent.loader->dump_.checkNode(headers, pool);
        Record* started = parent.loader->startRecord(true, pool);
        check(parent.loader->builder_->new_node_record(&started->baton, headers, parent.baton, pool));
        *node = started;
      });
    };
    parser.set_revision_property = forward<&Parser::set_revision_property, false>;
    parser.close_revision = forward<&Parser::close_revision, false>;
    parser.set_node_property = forward<&Parser::set_node_property, true>;
    parser.delete_node_property = forward<&Parser::delete_node_property, true>;
    parser.remove_node_props = forward<&Parser::remove_node_props, true>;
    parser.set_fulltext = forward<&Parser::set_fulltext, true>;
    parser.apply_textdelta = forward<&Parser::apply_textdelta, true>;
    parser.close_node = forward<&Parser::close_node, true>;

    // Destroyed before the transaction is removed, since a file in it may be half written.
    Pool pool(call_.pool());
    return svn_repos_parse_dumpstream3(dump_, &parser, this, FALSE, Call::checkCancelled, &call_, pool);
  }

  Record* startRecord(bool isNode, apr_pool_t* pool) {
    auto* started = make<Record>(pool);
    *started = {this, nullptr, isNode};
    return started;
  }

  // libsvn does not tell which transaction it begins. If only one has appeared, that is it.
  Record* startRevision(apr_hash_t* headers, apr_pool_t* pool) {
    dump_.checkRevision(headers);
    Record* started = startRecord(false, pool);
    std::set<std::string> before = transactions(pool);
    check(builder_->new_revision_record(&started->baton, headers, builderBaton_, pool));
    std::set<std::string> after = transactions(pool);
    std::vector<std::string> appeared;
    std::set_difference(after.begin(), after.end(), before.begin(), before.end(), std::back_inserter(appeared));
    txn_ = appeared.size() == 1 ? appeared.front() : "";
    return started;
  }

  std::set<std::string> transactions(apr_pool_t* pool) const {
    apr_array_header_t* names = nullptr;
    check(svn_fs_list_transactions(&names, repository_.fs(), pool));
    return {Items<const char*>(names).begin(), Items<const char*>(names).end()};
  }

  Call& call_;
  Repository& repository_;
  DumpReader dump_;
  const svn_repos_parse_fns3_t* builder_ = nullptr;
  void* builderBaton_ = nullptr;
  std::string txn_;
};

}  // namespace

OPERATION(reposLoad) { Loader(call).run(); }

}  // namespace svnjs::repos

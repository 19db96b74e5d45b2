// The commit editor. lib/ra/commit-editor.ts has checked the order of its commands, and their paths.
#include <svn_hash.h>
#include <svn_props.h>

#include <chrono>
#include <optional>
#include <unordered_map>

#include "connection/verdict.h"
#include "core/commit_receiver.h"
#include "ra/commands.h"
#include "ra/windows.h"

namespace svnjs::ra {

namespace {

// Hides a cancellation from libsvn for a while. If it stopped in the middle of a request, or in abort_edit, the
// server would keep the transaction.
class Patience {
 public:
  explicit Patience(Context& context) : ctx_(context), cancel_(ctx_->cancel_func), baton_(ctx_->cancel_baton) {
    ctx_->cancel_baton = this;
    ctx_->cancel_func = [](void* self) { return static_cast<Patience*>(self)->checkCancelled(); };
  }
  ~Patience() {
    ctx_->cancel_func = cancel_;
    ctx_->cancel_baton = baton_;
  }
  Patience(const Patience&) = delete;
  Patience& operator=(const Patience&) = delete;

  void renew() { deadline_.reset(); }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr auto kLength = std::chrono::seconds(2);

  svn_error_t* checkCancelled() {
    svn_error_t* error = cancel_(baton_);
    if (!error) return SVN_NO_ERROR;
    if (!deadline_) deadline_ = Clock::now() + kLength;
    if (Clock::now() >= *deadline_) return error;
    svn_error_clear(error);
    return SVN_NO_ERROR;
  }

  svn_client_ctx_t* ctx_;
  svn_cancel_func_t cancel_;
  void* baton_;
  std::optional<Clock::time_point> deadline_;
};

// Turns commands into calls of the editor, and owns the batons.
class Edit {
 public:
  Edit(const Exchange& ra, const svn_delta_editor_t& editor, void* baton) : ra_(ra), editor_(editor), baton_(baton) {}

  void perform(std::string_view type, const Arg& command, apr_pool_t* scratch) {
    if (type == "openRoot") {
      Node& root = create(command, svn_node_dir);
      return check(editor_.open_root(baton_, command["revision"].revnum(), root.pool, &root.baton));
    }
    apr_int64_t id = command["node"].integer();
    Node& node = nodes_.at(id);
    if (type == "window") return check(node.handler(readWindow(command["window"], scratch), node.handlerBaton));
    if (type == "endOfDelta") return check(node.handler(nullptr, node.handlerBaton));
    if (type == "addDirectory") return add(editor_.add_directory, node, create(command, svn_node_dir), command);
    if (type == "addFile") return add(editor_.add_file, node, create(command, svn_node_file), command);
    if (type == "openDirectory") return open(editor_.open_directory, node, create(command, svn_node_dir), command);
    if (type == "openFile") return open(editor_.open_file, node, create(command, svn_node_file), command);
    if (type == "deleteEntry") {
      return check(editor_.delete_entry(command["path"].relpath(), command["revision"].revnum(), node.baton, scratch));
    }
    Arg kept = node.keep(command);
    if (type == "changeProp") {
      const char* name = kept["value"].given() ? kept["name"].propName() : kept["name"].text();
      auto change = node.kind == svn_node_dir ? editor_.change_dir_prop : editor_.change_file_prop;
      return check(change(node.baton, name, kept["value"].propValue(name), scratch));
    }
    const char* checksum = kept["checksum"].text(nullptr);
    if (type == "applyTextDelta") {
      return check(editor_.apply_textdelta(node.baton, checksum, node.pool, &node.handler, &node.handlerBaton));
    }
    check(node.kind == svn_node_dir ? editor_.close_directory(node.baton, scratch)
                                    : editor_.close_file(node.baton, checksum, scratch));
    nodes_.erase(id);
  }

 private:
  struct Node {
    Node(svn_node_kind_t kind, apr_pool_t* parent) : kind(kind), pool(parent) {}
    // `command`, read into memory that lasts as long as the node: an editor may keep what it is given.
    Arg keep(const Arg& command) const { return {command.value(), "command", pool}; }

    svn_node_kind_t kind;
    // Not below the parent's, since a file may stay open after its directory has closed.
    Pool pool;
    void* baton = nullptr;
    svn_txdelta_window_handler_t handler = nullptr;
    void* handlerBaton = nullptr;
  };

  Node& create(const Arg& command, svn_node_kind_t kind) {
    return nodes_.try_emplace(command["child"].integer(), kind, ra_.pool()).first->second;
  }

  template <class Function>
  void add(Function function, const Node& parent, Node& child, const Arg& command) {
    Arg kept = child.keep(command);
    Arg source = kept["copyFrom"]["path"];
    const char* url = !source.given() ? nullptr
                      : svn_path_is_url(source.text())
                          ? ra_.ownUrl(source)
                          : svn_path_url_add_component2(ra_.reposRoot(), source.relpath(), child.pool);
    check(function(kept["path"].relpath(), parent.baton, url, kept["copyFrom"]["revision"].revnum(), child.pool,
                   &child.baton));
  }

  template <class Function>
  void open(Function function, const Node& parent, Node& child, const Arg& command) {
    Arg kept = child.keep(command);
    check(function(kept["path"].relpath(), parent.baton, kept["revision"].revnum(), child.pool, &child.baton));
  }

  const Exchange& ra_;
  const svn_delta_editor_t& editor_;
  void* baton_;
  std::unordered_map<apr_int64_t, Node> nodes_;
};

apr_hash_t* revpropsToSend(const Call& call) {
  apr_hash_t* revprops = call["revprops"].props();
  // The repository sets these itself, and some servers refuse them. They come along when a revision is copied.
  svn_hash_sets(revprops, SVN_PROP_REVISION_AUTHOR, nullptr);
  svn_hash_sets(revprops, SVN_PROP_REVISION_DATE, nullptr);
  return revprops;
}

apr_hash_t* lockTokens(const Call& call) {
  apr_hash_t* tokens = apr_hash_make(call.pool());
  for (const Arg& item : call["lockTokens"].items())
    svn_hash_sets(tokens, item["path"].named("lockTokens").relpath(), item["value"].text());
  return tokens;
}

}  // namespace

SESSION_OPERATION(raCommit) {
  apr_hash_t* revprops = revpropsToSend(call);
  apr_hash_t* tokens = lockTokens(call);
  ra.converse();
  const svn_delta_editor_t* editor = nullptr;
  void* baton = nullptr;
  check(svn_ra_get_commit_editor3(ra, &editor, &baton, revprops, receiveCommit, &call, tokens, call["keepLocks"].flag(),
                                  ra.pool()));
  Patience patience(ra.context());
  try {
    Edit edit(ra, *editor, baton);
    followCommands(call, ra,
                   [&](auto type, const Arg& command, apr_pool_t* pool) { edit.perform(type, command, pool); });
    awaitVerdict(call, ra.url());
    check(editor->close_edit(baton, ra.pool()));
  } catch (...) {
    patience.renew();
    if (!call.landed()) svn_error_clear(editor->abort_edit(baton, ra.pool()));
    throw;
  }
}

}  // namespace svnjs::ra

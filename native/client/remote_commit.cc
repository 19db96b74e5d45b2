#include <apr_md5.h>
#include <svn_dirent_uri.h>
#include <svn_hash.h>
#include <svn_props.h>
#include <svn_subst.h>

#include "client/remote_plan.h"
#include "connection/context.h"
#include "core/commit_receiver.h"

namespace svnjs {

namespace {

// `content` as it is, but for an error if its lines end in different ways.
svn_stream_t* refusingMixedLineEnds(svn_stream_t* content, const char* path, apr_pool_t* pool) {
  struct Checked {
    svn_stream_t* content;
    svn_stream_t* translator;
    const char* path;
  };
  auto* checked = make<Checked>(pool);
  *checked = {content, svn_subst_stream_translated(svn_stream_empty(pool), "\n", FALSE, nullptr, FALSE, pool), path};
  auto read = [](void* baton, char* buffer, apr_size_t* length) -> svn_error_t* {
    auto& self = *static_cast<Checked*>(baton);
    apr_size_t wanted = *length;
    SVN_ERR(svn_stream_read_full(self.content, buffer, length));
    if (!self.translator) return SVN_NO_ERROR;
    apr_size_t count = *length;
    svn_error_t* error = svn_stream_write(self.translator, buffer, &count);
    // A last CR is judged only at the close.
    if (!error && *length < wanted) error = svn_stream_close(std::exchange(self.translator, nullptr));
    if (!error) return SVN_NO_ERROR;
    return svn_error_createf(SVN_ERR_ILLEGAL_TARGET, error, "File '%s' has inconsistent newlines", self.path);
  };
  svn_stream_t* stream = svn_stream_create(checked, pool);
  svn_stream_set_read2(stream, nullptr, read);
  return stream;
}

// Sends a plan through a commit editor.
class Drive {
 public:
  Drive(Call& call, const svn_delta_editor_t& editor, const char* reposRoot)
      : call_(call), editor_(editor), reposRoot_(reposRoot) {}

  void directory(const PlannedNode& node, const char* path, void* baton, apr_pool_t* parent) {
    for (const auto& [name, value] : node.props) check(editor_.change_dir_prop(baton, name.c_str(), value, parent));
    for (const auto& [name, child] : node.children) {
      if (!child->changed()) continue;
      check(Call::checkCancelled(&call_));
      Pool pool(parent);
      const char* childPath = svn_relpath_join(path, name.c_str(), pool);
      if (child->deleted) check(editor_.delete_entry(childPath, revisionOf(node), baton, pool));
      if (child->kind == svn_node_dir) {
        directory(*child, childPath,
                  enter(*child, childPath, baton, editor_.add_directory, editor_.open_directory, pool), pool);
      } else if (child->kind == svn_node_file) {
        file(*child, childPath, enter(*child, childPath, baton, editor_.add_file, editor_.open_file, pool), pool);
      }
    }
    check(editor_.close_directory(baton, parent));
  }

 private:
  static svn_revnum_t revisionOf(const PlannedNode& node) {
    return node.origin ? node.origin->revision : SVN_INVALID_REVNUM;
  }

  template <class Add, class Open>
  void* enter(const PlannedNode& node, const char* path, void* parent, Add add, Open open, apr_pool_t* pool) {
    void* baton = nullptr;
    if (!node.added) {
      check(open(path, parent, revisionOf(node), pool, &baton));
      return baton;
    }
    const char* source =
        node.origin ? svn_path_url_add_component2(reposRoot_, node.origin->path.c_str(), pool) : nullptr;
    check(add(path, parent, source, revisionOf(node), pool, &baton));
    return baton;
  }

  void file(const PlannedNode& node, const char* path, void* baton, apr_pool_t* pool) {
    for (const auto& [name, value] : node.props) check(editor_.change_file_prop(baton, name.c_str(), value, pool));
    const char* checksum = nullptr;
    if (node.content) {
      svn_txdelta_window_handler_t handler = nullptr;
      void* handlerBaton = nullptr;
      check(editor_.apply_textdelta(baton, nullptr, pool, &handler, &handlerBaton));
      auto* digest = static_cast<unsigned char*>(apr_palloc(pool, APR_MD5_DIGESTSIZE));
      svn_stream_t* content = call_.input("readContent", json::number(*node.content), pool);
      if (node.checksLineEnds) content = refusingMixedLineEnds(content, path, pool);
      check(svn_txdelta_send_stream(content, handler, handlerBaton, digest, pool));
      svn_checksum_t md5{digest, svn_checksum_md5};
      checksum = svn_checksum_to_cstring_display(&md5, pool);
    }
    check(editor_.close_file(baton, checksum, pool));
  }

  Call& call_;
  const svn_delta_editor_t& editor_;
  const char* reposRoot_;
};

void addCommitItems(const PlannedNode& node, const char* url, const char* reposRoot, apr_array_header_t* items) {
  int flags = (node.added ? SVN_CLIENT_COMMIT_ITEM_ADD : 0) | (node.deleted ? SVN_CLIENT_COMMIT_ITEM_DELETE : 0) |
              (node.content ? SVN_CLIENT_COMMIT_ITEM_TEXT_MODS : 0) |
              (node.props.empty() ? 0 : SVN_CLIENT_COMMIT_ITEM_PROP_MODS);
  if (flags != 0) {
    svn_client_commit_item3_t* item = svn_client_commit_item3_create(items->pool);
    item->url = url;
    item->kind = node.kind == svn_node_none ? svn_node_unknown : node.kind;
    item->state_flags = static_cast<apr_byte_t>(flags);
    if (node.added && node.origin) {
      item->copyfrom_url = svn_path_url_add_component2(reposRoot, node.origin->path.c_str(), items->pool);
      item->copyfrom_rev = node.origin->revision;
    }
    push(items, item);
  }
  for (const auto& [name, child] : node.children) {
    addCommitItems(*child, svn_path_url_add_component2(url, name.c_str(), items->pool), reposRoot, items);
  }
}

apr_hash_t* revpropsWithMessage(Context& client, const apr_array_header_t* items) {
  apr_hash_t* revprops = client.call()["revprops"].props();
  if (!revprops) revprops = apr_hash_make(client.pool());
  if (svn_prop_has_svn_prop(revprops, client.pool())) {
    throw SvnError(SVN_ERR_CLIENT_PROPERTY_NAME, "Standard properties can't be set explicitly as revision properties");
  }
  const char* message = nullptr;
  const char* file = nullptr;
  check(getLogMessage(&message, &file, items, &client, client.pool()));
  svn_hash_sets(revprops, SVN_PROP_REVISION_LOG, svn_string_create(message, client.pool()));
  return revprops;
}

// The deepest path that has all that the actions change. It may be a file, if only its properties are.
const char* commonPath(const Arg& actions, apr_pool_t* pool) {
  const char* common = nullptr;
  auto include = [&](const char* path) {
    common = common ? svn_relpath_get_longest_ancestor(common, path, pool) : path;
  };
  for (const Arg& action : actions.items()) {
    std::string_view op = action["op"].view();
    const char* path = action["path"].relpath();
    include(op == "propset" || op == "propdel" ? path : svn_relpath_dirname(path, pool));
    if (op == "move") include(svn_relpath_dirname(action["from"].relpath(), pool));
  }
  return common ? common : "";
}

}  // namespace

OPERATION(checkinRemote) {
  Context client(call);
  apr_pool_t* pool = client.pool();
  svn_ra_session_t* session = nullptr;
  const char* baseUrl = call["url"].url();
  // As svnmucc does, start as far down as can be: the user may have no rights above.
  const char* anchor = commonPath(call["actions"], pool);
  const char* url = svn_path_url_add_component2(baseUrl, anchor, pool);
  check(svn_client_open_ra_session2(&session, url, nullptr, client, pool, pool));
  const char* reposRoot = nullptr;
  check(svn_ra_get_repos_root2(session, &reposRoot, pool));
  svn_revnum_t base = call["baseRevision"].revnum();
  if (!SVN_IS_VALID_REVNUM(base)) check(svn_ra_get_latest_revnum(session, &base, pool));
  svn_node_kind_t kind = svn_node_dir;
  if (*anchor) check(svn_ra_check_path(session, "", base, &kind, pool));
  if (kind != svn_node_dir) {
    anchor = svn_relpath_dirname(anchor, pool);
    url = svn_path_url_add_component2(baseUrl, anchor, pool);
  }

  check(svn_ra_reparent(session, reposRoot, pool));
  RemotePlan plan(session, baseUrl, anchor, base, pool);
  int index = 0;
  for (const Arg& action : call["actions"].items()) {
    check(Call::checkCancelled(&call));
    plan.apply(action, index++);
  }
  if (!plan.root().changed()) return;
  check(svn_ra_reparent(session, url, pool));

  apr_array_header_t* items = makeArray<svn_client_commit_item3_t*>(pool);
  addCommitItems(plan.root(), url, reposRoot, items);
  const svn_delta_editor_t* editor = nullptr;
  void* edit = nullptr;
  check(svn_ra_get_commit_editor3(session, &editor, &edit, revpropsWithMessage(client, items), receiveCommit, &call,
                                  nullptr, FALSE, pool));
  try {
    void* root = nullptr;
    check(editor->open_root(edit, base, pool, &root));
    Drive(call, *editor, reposRoot).directory(plan.root(), "", root, pool);
    client->notify_func2(client->notify_baton2, svn_wc_create_notify_url(url, svn_wc_notify_commit_finalizing, pool),
                         pool);
    check(Call::checkCancelled(&call));
    check(editor->close_edit(edit, pool));
  } catch (...) {
    client.allowCleanUp();
    svn_error_clear(editor->abort_edit(edit, pool));
    throw;
  }
}

}  // namespace svnjs

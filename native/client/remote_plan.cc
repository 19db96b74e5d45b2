#include "client/remote_plan.h"

#include <svn_dirent_uri.h>
#include <svn_hash.h>
#include <svn_path.h>
#include <svn_props.h>
#include <svn_wc.h>

#include <algorithm>

#include "core/callback.h"
#include "core/pool.h"

namespace svnjs {

namespace {

[[noreturn]] void fail(apr_status_t code, const char* path, const char* problem) {
  throw SvnError(code, std::string("'") + path + "' " + problem);
}

}  // namespace

bool PlannedNode::changed() const {
  return deleted || added || content || !props.empty() ||
         std::any_of(children.begin(), children.end(), [](const auto& child) { return child.second->changed(); });
}

RemotePlan::RemotePlan(svn_ra_session_t* session, const char* url, const char* anchor, svn_revnum_t base,
                       apr_pool_t* pool)
    : session_(session), url_(url), anchor_(anchor), pool_(pool) {
  const char* anchorUrl = svn_path_url_add_component2(url, anchor, pool);
  root_.origin = {reposPathOf(anchorUrl), base};
  root_.kind = kindAt(*root_.origin);
  if (root_.kind == svn_node_none) fail(SVN_ERR_FS_NOT_FOUND, anchorUrl, "does not exist");
  if (root_.kind != svn_node_dir) fail(SVN_ERR_FS_NOT_DIRECTORY, anchorUrl, "is not a directory");
}

void RemotePlan::apply(const Arg& action, int index) {
  std::string_view op = action["op"].view();
  const char* path = action["path"].relpath();
  if (op == "put") {
    PlannedNode& file = at(path).kind == svn_node_none ? create(path, svn_node_file) : at(path);
    if (file.kind != svn_node_file) fail(SVN_ERR_FS_NOT_FILE, path, "is not a file");
    file.content = index;
  } else if (op == "mkdir") {
    create(path, svn_node_dir);
  } else if (op == "copy") {
    copy(action, path);
  } else if (op == "move") {
    move(action["from"].relpath(), path);
  } else if (op == "remove") {
    remove(path);
  } else {
    setProperty(action, path);
  }
}

PlannedNode& RemotePlan::at(const char* path) {
  Pool pool(pool_);
  apr_array_header_t* names = svn_path_decompose(svn_relpath_skip_ancestor(anchor_, path), pool);
  PlannedNode* node = &root_;
  for (const char* name : Items<const char*>(names)) {
    if (node->kind == svn_node_none) fail(SVN_ERR_FS_NOT_FOUND, path, "is in a directory that does not exist");
    if (node->kind != svn_node_dir) fail(SVN_ERR_FS_NOT_DIRECTORY, path, "is below a file");
    std::unique_ptr<PlannedNode>& child = node->children[name];
    if (!child) {
      child = std::make_unique<PlannedNode>();
      if (node->origin) {
        child->origin = {svn_relpath_join(node->origin->path.c_str(), name, pool), node->origin->revision};
        child->kind = kindAt(*child->origin);
      }
    }
    node = child.get();
  }
  return *node;
}

PlannedNode& RemotePlan::existing(const char* path) {
  PlannedNode& node = at(path);
  if (node.kind == svn_node_none) fail(SVN_ERR_FS_NOT_FOUND, path, "does not exist");
  return node;
}

PlannedNode& RemotePlan::create(const char* path, svn_node_kind_t kind) {
  check(svn_path_check_valid(path, pool_));
  PlannedNode& node = at(path);
  if (node.kind != svn_node_none) fail(SVN_ERR_FS_ALREADY_EXISTS, path, "already exists");
  node.kind = kind;
  node.added = true;
  node.origin.reset();
  return node;
}

void RemotePlan::copy(const Arg& action, const char* path) {
  Arg from = action["from"];
  const char* url =
      svn_path_is_url(from.text()) ? from.url() : svn_path_url_add_component2(url_, from.relpath(), pool_);
  PlannedNode::Origin origin{reposPathOf(url),
                             action["revision"].given() ? action["revision"].revnum() : root_.origin->revision};
  svn_node_kind_t kind = kindAt(origin);
  if (kind == svn_node_none) fail(SVN_ERR_FS_NOT_FOUND, url, "does not exist in the revision to copy from");
  create(path, kind).origin = origin;
}

// What earlier actions did to the source moves with it.
void RemotePlan::move(const char* from, const char* path) {
  if (svn_relpath_skip_ancestor(from, path)) fail(SVN_ERR_UNSUPPORTED_FEATURE, from, "cannot be moved into itself");
  PlannedNode moved = remove(from);
  PlannedNode& node = create(path, moved.kind);
  moved.added = true;
  moved.deleted = node.deleted;
  node = std::move(moved);
}

PlannedNode RemotePlan::remove(const char* path) {
  if (!*path) fail(SVN_ERR_ILLEGAL_TARGET, url_, "cannot be removed by a commit that starts there");
  PlannedNode& node = existing(path);
  PlannedNode removed = std::exchange(node, {});
  node.deleted = removed.deleted || !removed.added;
  return removed;
}

void RemotePlan::setProperty(const Arg& action, const char* path) {
  PlannedNode& node = existing(path);
  const char* name = action["name"].propName();
  if (svn_property_kind2(name) != svn_prop_regular_kind) fail(SVN_ERR_BAD_PROP_KIND, name, "is not a regular property");
  const svn_string_t* value = action["value"].propValue(name);
  if (value && svn_prop_is_known_svn_rev_prop(name)) {
    fail(SVN_ERR_CLIENT_PROPERTY_NAME, name, "is a property of revisions, not of files and directories");
  }
  if (value && svn_prop_is_svn_prop(name)) {
    Callback describe = [&](const svn_string_t** mimeType, svn_stream_t* content, apr_pool_t* pool) {
      describeFile(node, mimeType, content, pool);
    };
    check(svn_wc_canonicalize_svn_prop(&value, name, value, path, node.kind, FALSE, describe, &describe, pool_));
  }
  if (std::string_view(name) == SVN_PROP_EOL_STYLE) node.checksLineEnds = value != nullptr;
  node.props[name] = value;
}

// What libsvn checks svn:eol-style against, since checkouts would corrupt a binary file that has it. New content may be
// a stream that can be read only once, so that is checked as it is sent.
void RemotePlan::describeFile(const PlannedNode& file, const svn_string_t** mimeType, svn_stream_t* content,
                              apr_pool_t* pool) const {
  apr_hash_t* props = nullptr;
  if (file.origin) {
    check(svn_ra_get_file(session_, file.origin->path.c_str(), file.origin->revision, file.content ? nullptr : content,
                          nullptr, &props, pool));
  }
  if (!mimeType) return;
  auto planned = file.props.find(SVN_PROP_MIME_TYPE);
  *mimeType = planned != file.props.end() ? planned->second
              : props                     ? static_cast<const svn_string_t*>(svn_hash_gets(props, SVN_PROP_MIME_TYPE))
                                          : nullptr;
}

svn_node_kind_t RemotePlan::kindAt(const PlannedNode::Origin& origin) const {
  Pool pool(pool_);
  svn_node_kind_t kind = svn_node_none;
  check(svn_ra_check_path(session_, origin.path.c_str(), origin.revision, &kind, pool));
  return kind;
}

const char* RemotePlan::reposPathOf(const char* url) const {
  const char* path = nullptr;
  check(svn_ra_get_path_relative_to_root(session_, &path, url, pool_));
  return path;
}

}  // namespace svnjs

// What a build asks of its working copy.
#include <svn_dirent_uri.h>

#include "client/outcome.h"

namespace svnjs {

namespace {

// In svnversion's words.
std::string versionText(const svn_wc_revision_status_t& status) {
  if (!SVN_IS_VALID_REVNUM(status.min_rev)) return "Uncommitted local addition, copy or move";
  std::string text = std::to_string(status.min_rev);
  if (status.max_rev != status.min_rev) text += ':' + std::to_string(status.max_rev);
  return text + (status.modified ? "M" : "") + (status.switched ? "S" : "") + (status.sparse_checkout ? "P" : "");
}

// Null if nothing is there.
const char* unversionedText(const char* path, apr_pool_t* pool) {
  svn_node_kind_t kind = svn_node_none;
  svn_boolean_t isLink = FALSE;
  check(svn_io_check_special_path(path, &kind, &isLink, pool));
  if (isLink) return "Unversioned symlink";
  return kind == svn_node_dir ? "Unversioned directory" : kind == svn_node_file ? "Unversioned file" : nullptr;
}

}  // namespace

OPERATION(revisionStatus) {
  Context client(call);
  const char* path = call["path"].localPath();
  svn_wc_revision_status_t none{SVN_INVALID_REVNUM, SVN_INVALID_REVNUM, FALSE, FALSE, FALSE};
  svn_wc_revision_status_t* status = nullptr;
  std::string text;
  try {
    check(svn_wc_revision_status2(&status, client->wc_ctx, path, nullptr, call["committed"].flag(), client->cancel_func,
                                  client->cancel_baton, client.pool(), client.pool()));
    text = versionText(*status);
  } catch (const SvnError& error) {
    apr_status_t code = error.get()->apr_err;
    if (code != SVN_ERR_WC_PATH_NOT_FOUND && code != SVN_ERR_WC_NOT_WORKING_COPY) throw;
    const char* unversioned = unversionedText(path, client.pool());
    if (!unversioned) {
      throw SvnError(SVN_ERR_WC_PATH_NOT_FOUND,
                     std::string("'") + svn_dirent_local_style(path, client.pool()) + "' doesn't exist");
    }
    status = &none;
    text = unversioned;
  }
  call.setResult(json::object({{"min", json::revision(status->min_rev)},
                               {"max", json::revision(status->max_rev)},
                               {"modified", json::boolean(status->modified)},
                               {"switched", json::boolean(status->switched)},
                               {"sparse", json::boolean(status->sparse_checkout)},
                               {"text", text}}));
}

OPERATION(ignores) {
  Context client(call);
  const char* path = call["path"].localPath();
  svn_node_kind_t kind = svn_node_none;
  check(svn_wc_read_kind2(&kind, client->wc_ctx, path, TRUE, FALSE, client.pool()));
  if (kind != svn_node_dir) {
    throw SvnError(kind == svn_node_none ? SVN_ERR_WC_PATH_NOT_FOUND : SVN_ERR_NODE_UNEXPECTED_KIND,
                   std::string("'") + svn_dirent_local_style(path, client.pool()) + "' is not a versioned directory");
  }
  apr_array_header_t* patterns = nullptr;
  check(svn_wc_get_ignores2(&patterns, client->wc_ctx, path, client->config, client.pool(), client.pool()));
  for (const char* pattern : Items<const char*>(patterns)) call.emit(pattern);
}

}  // namespace svnjs

#include "client/summary_shortcut.h"

#include <svn_path.h>
#include <svn_props.h>
#include <svn_ra.h>

#include <cstring>

#include "core/error.h"
#include "core/stand_in.h"

namespace svnjs {

namespace {

thread_local SummaryShortcut* current = nullptr;

}  // namespace

SummaryShortcut::SummaryShortcut() { current = this; }

SummaryShortcut::~SummaryShortcut() { current = nullptr; }

const svn_delta_editor_t* SummaryShortcut::watch(const svn_delta_editor_t* editor) {
  watched_ = editor;
  watcher_ = *editor;
  watcher_.change_file_prop = changeFileProp;
  watcher_.close_file = closeFile;
  return &watcher_;
}

svn_error_t* SummaryShortcut::changeFileProp(void* file, const char* name, const svn_string_t* value,
                                             apr_pool_t* pool) {
  if (svn_property_kind2(name) == svn_prop_regular_kind) {
    SVN_ERR(guard([&] { current->filesWithPropChanges_.insert(file); }));
  }
  return current->watched_->change_file_prop(file, name, value, pool);
}

svn_error_t* SummaryShortcut::closeFile(void* file, const char* checksum, apr_pool_t* pool) {
  current->needsProps_ = current->filesWithPropChanges_.erase(file) > 0;
  svn_error_t* error = current->watched_->close_file(file, checksum, pool);
  current->needsProps_ = true;
  return error;
}

}  // namespace svnjs

#ifdef CAN_STAND_IN

STAND_IN(svn_ra_do_diff3, svn_error_t*, svn_ra_session_t* session, const svn_ra_reporter3_t** reporter, void** report,
         svn_revnum_t revision, const char* target, svn_depth_t depth, svn_boolean_t ignoreAncestry,
         svn_boolean_t textDeltas, const char* versusUrl, const svn_delta_editor_t* editor, void* edit,
         apr_pool_t* pool) {
  if (svnjs::current && !textDeltas) {
    const char* url = nullptr;
    SVN_ERR(svn_ra_get_session_url(session, &url, pool));
    // Between two paths, that request is also what finds that the old file is closed to this user.
    if (std::strcmp(svn_path_url_add_component2(url, target, pool), versusUrl) == 0) {
      editor = svnjs::current->watch(editor);
    }
  }
  return ORIGINAL(svn_ra_do_diff3, svn_ra_version)(session, reporter, report, revision, target, depth, ignoreAncestry,
                                                   textDeltas, versusUrl, editor, edit, pool);
}

STAND_IN(svn_ra_get_file, svn_error_t*, svn_ra_session_t* session, const char* path, svn_revnum_t revision,
         svn_stream_t* content, svn_revnum_t* fetched, apr_hash_t** props, apr_pool_t* pool) {
  if (svnjs::current && !svnjs::current->needsProps() && props && !content && !fetched) {
    *props = apr_hash_make(pool);
    return SVN_NO_ERROR;
  }
  return ORIGINAL(svn_ra_get_file, svn_ra_version)(session, path, revision, content, fetched, props, pool);
}

#endif

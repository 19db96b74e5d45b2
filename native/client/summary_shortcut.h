#pragma once

#include <svn_delta.h>

#include <set>

namespace svnjs {

// For a summary, libsvn asks the server for the old properties of each changed file, one round trip each. It uses them
// only to weed out changes of properties that change nothing. While one of these exists on a thread, it is spared that
// request for the files that have no such changes.
class SummaryShortcut {
 public:
  SummaryShortcut();
  ~SummaryShortcut();
  SummaryShortcut(const SummaryShortcut&) = delete;
  SummaryShortcut& operator=(const SummaryShortcut&) = delete;

  // An editor that does what `editor` does, with the same batons.
  const svn_delta_editor_t* watch(const svn_delta_editor_t* editor);
  bool needsProps() const { return needsProps_; }

 private:
  static svn_error_t* changeFileProp(void* file, const char* name, const svn_string_t* value, apr_pool_t* pool);
  static svn_error_t* closeFile(void* file, const char* checksum, apr_pool_t* pool);

  const svn_delta_editor_t* watched_ = nullptr;
  svn_delta_editor_t watcher_{};
  std::set<void*> filesWithPropChanges_;
  bool needsProps_ = true;
};

}  // namespace svnjs

#pragma once

#include <svn_diff.h>

#include <array>
#include <functional>
#include <string>
#include <string_view>

#include "repos/root.h"

namespace svnjs::repos {

// A call's output, gathered into few writes and held to its size limit.
class DiffOutput {
 public:
  explicit DiffOutput(Call& call);

  DiffOutput& operator<<(std::string_view bytes);
  operator svn_stream_t*() const { return stream_; }
  // Fails now if `size` more bytes would be too many.
  void expect(svn_filesize_t size) const;
  void flush();

 private:
  Call& call_;
  svn_stream_t* stream_;
  std::string pending_;
  svn_filesize_t flushed_ = 0;
};

// One version of a file. Without a root, it is empty.
struct Side {
  svn_fs_root_t* root = nullptr;
  const char* path = nullptr;
  // What follows "---" or "+++".
  std::string label;
};

// Writes unified diffs of files, by the call's `diffOptions` and `diffCmd`.
class TextDiffer {
 public:
  TextDiffer(Call& call, DiffOutput& out);

  // Writes `header` and the differences, or nothing if there are none, and tells which.
  bool write(std::string_view header, const Side& from, const Side& to, apr_pool_t* pool);

 private:
  struct TempFile {
    apr_file_t* file = nullptr;
    const char* path = nullptr;
  };

  bool writeWhole(std::string_view header, const Side& from, const Side& to, apr_pool_t* pool);
  void runProgram(const Side& from, const Side& to, apr_pool_t* pool);
  const char* spool(size_t index, const Side& side, apr_pool_t* pool);

  Call& call_;
  DiffOutput& out_;
  const char* program_;
  apr_array_header_t* switches_;
  svn_diff_file_options_t* options_;
  // Used again for each file: creating and deleting them costs more than most diffs.
  std::array<TempFile, 2> files_;
};

}  // namespace svnjs::repos

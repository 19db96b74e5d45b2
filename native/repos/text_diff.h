#pragma once

#include <svn_diff.h>

#include <functional>
#include <optional>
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

// One version of a file: a path in a root, or a text. With neither, there is no such file.
struct Side {
  svn_fs_root_t* root = nullptr;
  const char* path = nullptr;
  // What follows "---" or "+++".
  std::string label;
  std::optional<std::string_view> text = std::nullopt;

  bool exists() const { return root || text; }
  svn_filesize_t length(apr_pool_t* pool) const;
  void read(Call& call, apr_pool_t* pool, const std::function<void(std::string_view)>& take) const;
};

// A temporary file for libsvn's diff, which lives as long as the call. It is used again for each side: creating and
// deleting one costs more than most diffs.
class Spool {
 public:
  // Makes `side` its content, and gives its path.
  const char* hold(Call& call, const Side& side, apr_pool_t* pool);

 private:
  apr_file_t* file_ = nullptr;
  const char* path_ = nullptr;
};

// The switches of `svn diff -x`, parsed. Null is none.
svn_diff_file_options_t* parseDiffOptions(const apr_array_header_t* switches, apr_pool_t* pool);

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

  Call& call_;
  DiffOutput& out_;
  const char* program_;
  apr_array_header_t* switches_;
  svn_diff_file_options_t* options_;
  Spool from_;
  Spool to_;
};

}  // namespace svnjs::repos

#pragma once

#include <string>

#include "core/call.h"

namespace svnjs::repos {

[[noreturn]] void throwMalformed(const std::string& problem);

// The dump that the call's `read` gives. It refuses the kinds of damage that libsvn's loader would crash on, exhaust
// the memory for, or commit as if they were whole.
class DumpReader {
 public:
  explicit DumpReader(Call& call);
  DumpReader(const DumpReader&) = delete;
  DumpReader& operator=(const DumpReader&) = delete;

  operator svn_stream_t*() const { return stream_; }

  // Each takes the headers of the record that has just been read, and gives its number or its path.
  svn_revnum_t checkRevision(apr_hash_t* headers);
  const char* checkNode(apr_hash_t* headers, apr_pool_t* pool);

  // `error`, if any, with the place in the dump, which libsvn's messages leave out.
  svn_error_t* located(svn_error_t* error) const;

 private:
  apr_size_t read(char* buffer, apr_size_t wanted);
  void readFirstLine();
  svn_stringbuf_t* readLine(apr_pool_t* pool);
  void checkHeadersEnded() const;

  svn_stream_t* input_;
  svn_stream_t* stream_;
  bool loadsAtRoot_;
  bool started_ = false;
  // What libsvn has not yet read of it.
  std::string firstLine_;
  bool ended_ = false;
  std::string lastPath_;
  svn_revnum_t lastRevision_ = SVN_INVALID_REVNUM;
};

}  // namespace svnjs::repos

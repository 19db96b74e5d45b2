#include "repos/dump_reader.h"

#include <svn_dirent_uri.h>
#include <svn_hash.h>
#include <svn_repos.h>

#include <cstdlib>

namespace svnjs::repos {

namespace {

constexpr apr_size_t kMaxLineLength = apr_size_t{1} << 20;
// libsvn allocates a property's stated length before it reads a byte, and aborts the process if that fails.
constexpr long long kMaxPropLength = 1LL << 30;
// libsvn makes an entry, without a pause, for each revision number that a dump skips.
constexpr apr_int64_t kMaxRevisionGap = apr_int64_t{1} << 22;

const char* header(apr_hash_t* headers, const char* name) {
  return static_cast<const char*>(svn_hash_gets(headers, name));
}

bool statesPropLength(const svn_stringbuf_t& line) {
  return line.len > 2 && line.data[1] == ' ' && (line.data[0] == 'K' || line.data[0] == 'V' || line.data[0] == 'D');
}

}  // namespace

void throwMalformed(const std::string& problem) {
  throw SvnError(SVN_ERR_STREAM_MALFORMED_DATA, "Malformed dumpstream: " + problem);
}

DumpReader::DumpReader(Call& call)
    : input_(call.input("read", nullptr, call.pool())),
      stream_(svn_stream_create(this, call.pool())),
      loadsAtRoot_(!call["parentDir"].given() || !*call["parentDir"].relpath()) {
  auto read = [](void* self, char* buffer, apr_size_t* length) {
    return svn_stream_read2(static_cast<DumpReader*>(self)->input_, buffer, length);
  };
  svn_stream_set_read2(stream_, read, nullptr);
  svn_stream_set_readline(stream_,
                          [](void* baton, svn_stringbuf_t** line, const char*, svn_boolean_t* ended, apr_pool_t* pool) {
                            return guard([&] {
                              auto* self = static_cast<DumpReader*>(baton);
                              *line = self->readLine(pool);
                              *ended = self->ended_;
                            });
                          });
}

svn_stringbuf_t* DumpReader::readLine(apr_pool_t* pool) {
  svn_stringbuf_t* line = svn_stringbuf_create_empty(pool);
  for (;;) {
    char next = 0;
    apr_size_t length = 1;
    check(svn_stream_read2(input_, &next, &length));
    ended_ = length == 0;
    if (ended_ || next == '\n') break;
    if (line->len == kMaxLineLength) throwMalformed("a line is too long");
    svn_stringbuf_appendbyte(line, next);
  }
  if (statesPropLength(*line) && std::strtoll(line->data + 2, nullptr, 10) > kMaxPropLength) {
    throwMalformed("a property is said to be over 1 GiB long");
  }
  return line;
}

void DumpReader::checkHeadersEnded() const {
  if (ended_) throw SvnError(SVN_ERR_INCOMPLETE_DATA, "Premature end of the headers of a record in dumpstream");
}

void DumpReader::checkRevision(apr_hash_t* headers) {
  checkHeadersEnded();
  const char* number = header(headers, SVN_REPOS_DUMPFILE_REVISION_NUMBER);
  svn_revnum_t revision = 0;
  if (!succeeded(svn_revnum_parse(&revision, number, nullptr)) ||
      (SVN_IS_VALID_REVNUM(lastRevision_) && revision - lastRevision_ > kMaxRevisionGap)) {
    throwMalformed(std::string("'") + number + "' cannot be the number of the next revision");
  }
  lastRevision_ = revision;
}

void DumpReader::checkNode(apr_hash_t* headers, apr_pool_t* pool) const {
  checkHeadersEnded();
  const char* path = nullptr;
  check(svn_relpath_canonicalize_safe(&path, nullptr, header(headers, SVN_REPOS_DUMPFILE_NODE_PATH), pool, pool));
  if (loadsAtRoot_ && !*path && header(headers, SVN_REPOS_DUMPFILE_NODE_COPYFROM_PATH)) {
    throwMalformed("the root directory is the target of a copy");
  }
}

}  // namespace svnjs::repos

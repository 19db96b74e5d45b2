#include "repos/dump_reader.h"

#include <svn_dirent_uri.h>
#include <svn_hash.h>
#include <svn_repos.h>

#include <cstdlib>
#include <string_view>

#include "repos/saved_form.h"

namespace svnjs::repos {

namespace {

// As in libsvn.
constexpr size_t kMaxFirstLineLength = 80;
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

bool startsWith(std::string_view text, std::string_view start) { return text.substr(0, start.size()) == start; }

constexpr const char* kCopyAgain =
    ". A dump is binary, and such a change damages the files in it: make it again with 'svnadmin dump -F FILE', and "
    "copy it as binary";

// svnadmin and svnrdump print these on their standard error.
void refuseProgressLine(std::string_view line) {
  if (startsWith(line, "* Dumped revision ") || startsWith(line, "WARNING 0x")) {
    throwMalformed("it has progress messages in it, as after '2>&1'. Make it again with 'svnadmin dump -q'");
  }
}

// libsvn would quote the bytes, which tells nothing of the cause.
void checkFirstLine(std::string_view line) {
  if (line.empty()) throw SvnError(SVN_ERR_INCOMPLETE_DATA, "Premature end of dumpstream: it is empty");
  if (const char* form = foreignForm(line)) {
    bool isEncoding = startsWith(form, "is in UTF");
    throwMalformed(std::string("it ") + form +
                   (isEncoding ? std::string(", as after PowerShell's '>'") + kCopyAgain : ". Decompress it first"));
  }
  if (startsWith(line, "\xef\xbb\xbf")) {
    throwMalformed(std::string("it starts with a byte-order mark (BOM), so it was saved as text") + kCopyAgain);
  }
  std::string_view magic = SVN_REPOS_DUMPFILE_MAGIC_HEADER ":";
  if (startsWith(line, magic.substr(0, line.size()))) {
    if (line.find('\r') == std::string_view::npos) return;
    throwMalformed(std::string("its line ends were changed to ") + (line.back() == '\n' ? "CRLF" : "CR") + kCopyAgain);
  }
  refuseProgressLine(line);
  std::string problem = "it does not start with '" + std::string(magic) + "', but with ";
  if (line.find('\0') != std::string_view::npos) {
    throwMalformed(problem + "binary data. If it is an archive, such as a tar file, unpack it first");
  }
  std::string shown(line.substr(0, line.find_first_of("\r\n")));
  if (shown.empty()) throwMalformed(problem + "an empty line");
  throwMalformed(problem + "'" + shown + "'" +
                 (line.back() == '\n' ? "" : ". If that is a file's name, pass createReadStream(name)"));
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
    return guard([&] { *length = static_cast<DumpReader*>(self)->read(buffer, *length); });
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

apr_size_t DumpReader::read(char* buffer, apr_size_t wanted) {
  if (!started_) readFirstLine();
  if (firstLine_.empty()) {
    check(svn_stream_read2(input_, buffer, &wanted));
    return wanted;
  }
  apr_size_t length = firstLine_.copy(buffer, wanted);
  firstLine_.erase(0, length);
  return length;
}

void DumpReader::readFirstLine() {
  started_ = true;
  for (char next = 0; next != '\n' && firstLine_.size() <= kMaxFirstLineLength; firstLine_.push_back(next)) {
    apr_size_t length = 1;
    check(svn_stream_read2(input_, &next, &length));
    if (length == 0) break;
  }
  checkFirstLine(firstLine_);
}

svn_stringbuf_t* DumpReader::readLine(apr_pool_t* pool) {
  svn_stringbuf_t* line = svn_stringbuf_create_empty(pool);
  for (;;) {
    char next = 0;
    ended_ = read(&next, 1) == 0;
    if (ended_ || next == '\n') break;
    if (line->len == kMaxLineLength) throwMalformed("a line is too long");
    svn_stringbuf_appendbyte(line, next);
  }
  long long propLength = statesPropLength(*line) ? std::strtoll(line->data + 2, nullptr, 10) : 0;
  if (propLength > kMaxPropLength) throwMalformed("a property is said to be over 1 GiB long");
  // libsvn would write past the end of its buffer.
  if (propLength < 0) throwMalformed("a property is said to have a negative length");
  std::string_view text(line->data, line->len);
  refuseProgressLine(text);
  if (startsWith(text, SVN_REPOS_DUMPFILE_REVISION_NUMBER ":") && text.back() == '\r') {
    throwMalformed(std::string("its line ends were changed to CRLF") + kCopyAgain);
  }
  return line;
}

void DumpReader::checkHeadersEnded() const {
  if (ended_) throw SvnError(SVN_ERR_INCOMPLETE_DATA, "Premature end of the headers of a record in dumpstream");
}

svn_error_t* DumpReader::located(svn_error_t* error) const {
  if (!error || !SVN_IS_VALID_REVNUM(lastRevision_) || error->apr_err == SVN_ERR_CANCELLED) return error;
  std::string place = "The dump was read as far as revision " + std::to_string(lastRevision_);
  if (!lastPath_.empty()) place += ", path '" + lastPath_ + "'";
  svn_error_compose(error, svn_error_create(error->apr_err, nullptr, place.c_str()));
  return error;
}

svn_revnum_t DumpReader::checkRevision(apr_hash_t* headers) {
  checkHeadersEnded();
  const char* number = header(headers, SVN_REPOS_DUMPFILE_REVISION_NUMBER);
  svn_revnum_t revision = 0;
  if (!succeeded(svn_revnum_parse(&revision, number, nullptr)) ||
      (SVN_IS_VALID_REVNUM(lastRevision_) && revision - lastRevision_ > kMaxRevisionGap)) {
    throwMalformed(std::string("'") + number + "' cannot be the number of the next revision");
  }
  lastPath_.clear();
  return lastRevision_ = revision;
}

const char* DumpReader::checkNode(apr_hash_t* headers, apr_pool_t* pool) {
  checkHeadersEnded();
  const char* path = nullptr;
  check(svn_relpath_canonicalize_safe(&path, nullptr, header(headers, SVN_REPOS_DUMPFILE_NODE_PATH), pool, pool));
  if (loadsAtRoot_ && !*path && header(headers, SVN_REPOS_DUMPFILE_NODE_COPYFROM_PATH)) {
    throwMalformed("the root directory is the target of a copy");
  }
  lastPath_ = path;
  return path;
}

}  // namespace svnjs::repos

#include "repos/text_diff.h"

#include <algorithm>
#include <cstdint>

namespace svnjs::repos {

namespace {

constexpr size_t kFlushSize = size_t{32} * 1024;
constexpr svn_filesize_t kMaxKeptInMemory = svn_filesize_t{1024} * 1024;
// libsvn doubles this in an int.
constexpr svn_filesize_t kMaxContextLines = 1 << 29;

// Finds the starts of lines in text that comes in pieces. As in libsvn's diff, LF, CRLF and CR each end one.
class LineSplitter {
 public:
  // Calls `take(part, startsLine)` for consecutive parts of `piece`.
  template <class Take>
  void split(std::string_view piece, const Take& take) {
    while (!piece.empty()) {
      auto end = std::find_if(piece.begin(), piece.end(), [](char c) { return c == '\n' || c == '\r'; });
      std::string_view part = piece.substr(0, end - piece.begin() + 1);
      take(part, last_ == '\n' || (last_ == '\r' && part.front() != '\n'));
      last_ = part.back();
      piece.remove_prefix(part.size());
    }
  }
  bool endsLine() const { return last_ == '\n' || last_ == '\r'; }

 private:
  char last_ = '\n';
};

}  // namespace

DiffOutput::DiffOutput(Call& call) : call_(call), stream_(svn_stream_create(this, call.pool())) {
  svn_stream_set_write(stream_, [](void* self, const char* data, apr_size_t* length) {
    return guard([&] { *static_cast<DiffOutput*>(self) << std::string_view(data, *length); });
  });
}

DiffOutput& DiffOutput::operator<<(std::string_view bytes) {
  while (pending_.size() + bytes.size() >= kFlushSize) {
    size_t room = kFlushSize - pending_.size();
    pending_.append(bytes.substr(0, room));
    bytes.remove_prefix(room);
    flush();
  }
  pending_.append(bytes);
  return *this;
}

void DiffOutput::expect(svn_filesize_t size) const {
  checkSizeLimit(call_, flushed_ + static_cast<svn_filesize_t>(pending_.size()) + size);
}

void DiffOutput::flush() {
  expect(0);
  call_.write(pending_);
  flushed_ += static_cast<svn_filesize_t>(pending_.size());
  pending_.clear();
}

svn_filesize_t Side::length(apr_pool_t* pool) const {
  return root ? lengthOf(root, path, pool) : static_cast<svn_filesize_t>(text.value_or("").size());
}

void Side::read(Call& call, apr_pool_t* pool, const std::function<void(std::string_view)>& take) const {
  if (root) readPieces(call, root, path, length(pool), pool, take);
  if (text) take(*text);
}

const char* Spool::hold(Call& call, const Side& side, apr_pool_t* pool) {
  if (!file_) {
    check(svn_io_open_unique_file3(&file_, &path_, nullptr, svn_io_file_del_on_pool_cleanup, call.pool(), pool));
  }
  apr_off_t length = 0;
  check(svn_io_file_seek(file_, APR_SET, &length, pool));
  side.read(call, pool, [&](std::string_view piece) {
    check(svn_io_file_write_full(file_, piece.data(), piece.size(), nullptr, pool));
    length += static_cast<apr_off_t>(piece.size());
  });
  check(svn_io_file_flush(file_, pool));
  check(svn_io_file_trunc(file_, length, pool));
  return path_;
}

svn_diff_file_options_t* parseDiffOptions(const apr_array_header_t* switches, apr_pool_t* pool) {
  svn_diff_file_options_t* options = svn_diff_file_options_create(pool);
  if (switches) check(svn_diff_file_options_parse(options, switches, pool));
  return options;
}

TextDiffer::TextDiffer(Call& call, DiffOutput& out)
    : call_(call),
      out_(out),
      program_(call["diffCmd"].text(nullptr)),
      switches_(call["diffOptions"].texts()),
      options_(parseDiffOptions(program_ ? nullptr : switches_, call.pool())) {}

bool TextDiffer::write(std::string_view header, const Side& from, const Side& to, apr_pool_t* pool) {
  if (program_) {
    out_ << header;
    runProgram(from, to, pool);
    return true;
  }
  if (!from.exists() || !to.exists()) return writeWhole(header, from, to, pool);

  // libsvn's diff of strings is no substitute: it skips no common start or end, and so may choose other hunks.
  const char* fromFile = from_.hold(call_, from, pool);
  const char* toFile = to_.hold(call_, to, pool);
  svn_diff_t* diff = nullptr;
  check(svn_diff_file_diff_2(&diff, fromFile, toFile, options_, pool));
  if (!svn_diff_contains_diffs(diff)) return false;
  // libsvn counts through all the lines of context that it is asked for, even past the end of the file.
  auto context =
      static_cast<int>(std::min<svn_filesize_t>({options_->context_size, from.length(pool), kMaxContextLines}));
  out_ << header;
  check(svn_diff_file_output_unified4(out_, diff, fromFile, toFile, from.label.c_str(), to.label.c_str(), "UTF-8",
                                      nullptr, options_->show_c_function, context, Call::checkCancelled, &call_, pool));
  return true;
}

// An added or deleted file is one hunk, which libsvn would build in memory, whatever its size, and without a pause.
bool TextDiffer::writeWhole(std::string_view header, const Side& from, const Side& to, apr_pool_t* pool) {
  const Side& side = to.exists() ? to : from;
  svn_filesize_t length = side.length(pool);
  if (length == 0) return false;
  out_.expect(length);

  bool keep = length <= kMaxKeptInMemory;
  std::string kept;
  std::int64_t lines = 0;
  LineSplitter counter;
  side.read(call_, pool, [&](std::string_view piece) {
    counter.split(piece, [&](std::string_view, bool startsLine) { lines += startsLine; });
    if (keep) kept.append(piece);
  });

  std::string range = lines == 1 ? "1" : "1," + std::to_string(lines);
  out_ << header << "--- " << from.label << "\n+++ " << to.label << "\n";
  out_ << (to.exists() ? "@@ -0,0 +" + range + " @@\n" : "@@ -" + range + " +0,0 @@\n");
  LineSplitter splitter;
  auto print = [&](std::string_view piece) {
    splitter.split(piece, [&](std::string_view part, bool startsLine) {
      if (startsLine) out_ << (to.exists() ? "+" : "-");
      out_ << part;
    });
  };
  keep ? print(kept) : side.read(call_, pool, print);
  if (!splitter.endsLine()) out_ << "\n\\ No newline at end of file\n";
  return true;
}

void TextDiffer::runProgram(const Side& from, const Side& to, apr_pool_t* pool) {
  TempFile output;
  TempFile errors;
  for (TempFile* temp : {&output, &errors}) {
    check(svn_io_open_unique_file3(&temp->file, &temp->path, nullptr, svn_io_file_del_on_pool_cleanup, pool, pool));
  }
  Items<const char*> switches(switches_);
  int exitCode = 0;
  svn_error_t* error = svn_io_run_diff2(".", switches.begin() == switches.end() ? nullptr : switches.begin(),
                                        switches_ ? switches_->nelts : 0, from.label.c_str(), to.label.c_str(),
                                        from_.hold(call_, from, pool), to_.hold(call_, to, pool), &exitCode,
                                        output.file, errors.file, program_, pool);
  if (error) {
    svn_stringbuf_t* said = nullptr;
    bool explained = succeeded(svn_stringbuf_from_file2(&said, errors.path, pool)) && said->len > 0;
    throw SvnError(explained ? svn_error_quick_wrap(error, said->data) : error);
  }
  svn_stream_t* printed = nullptr;
  check(svn_stream_open_readonly(&printed, output.path, pool, pool));
  check(svn_stream_copy3(printed, svn_stream_disown(out_, pool), Call::checkCancelled, &call_, pool));
}

}  // namespace svnjs::repos

// The steps of lib/ra/delta.ts. Each handles about one window, which is quick enough to be synchronous, so a delta
// holds no thread while it waits for its streams.
#include "ra/windows.h"

namespace svnjs::ra {

namespace {

svn_stream_t* streamOf(const Arg& bytes, apr_pool_t* pool) { return svn_stream_from_string(bytes.bytes(), pool); }

// Emits windows to whichever call is feeding it.
class SvndiffParser : public Resource {
 public:
  SvndiffParser() {
    auto emit = [](svn_txdelta_window_t* window, void* self) {
      return guard([&] { emitWindow(*static_cast<SvndiffParser*>(self)->call_, 0, window); });
    };
    stream_ = svn_txdelta_parse_svndiff(emit, this, TRUE, pool_);
  }

  // Takes more bytes, or else the end.
  void feed(Call& call, const Arg& bytes) {
    call_ = &call;
    if (!bytes.given()) return check(svn_stream_close(stream_));
    apr_size_t length = bytes.view().size();
    check(svn_stream_write(stream_, bytes.view().data(), &length));
  }

 private:
  Pool pool_;
  svn_stream_t* stream_;
  Call* call_ = nullptr;
};

}  // namespace

OPERATION(makeWindow) {
  apr_pool_t* pool = call.pool();
  svn_txdelta_stream_t* delta = nullptr;
  svn_txdelta2(&delta, streamOf(call["source"], pool), streamOf(call["target"], pool), FALSE, pool);
  svn_txdelta_window_t* window = nullptr;
  check(svn_txdelta_next_window(&window, delta, pool));
  emitWindow(call, 0, window);
}

OPERATION(applyWindow) {
  svn_txdelta_window_t* window = readWindow(call["window"], call.pool());
  std::string_view source = call["source"].view();
  if (source.size() < window->sview_len) {
    throw SvnError(SVN_ERR_INCOMPLETE_DATA, "The base is shorter than the one that the delta was made from");
  }
  std::string target(window->tview_len, '\0');
  apr_size_t length = target.size();
  svn_txdelta_apply_instructions(window, source.data(), target.data(), &length);
  call.write(target);
}

// Writes svndiff's header, and then the window if there is one.
OPERATION(encodeWindow) {
  svn_txdelta_window_handler_t handler = nullptr;
  void* baton = nullptr;
  svn_txdelta_to_svndiff3(&handler, &baton, call.output(), static_cast<int>(call["version"].integer()),
                          static_cast<int>(call["compressionLevel"].integer(SVN_DELTA_COMPRESSION_LEVEL_DEFAULT)),
                          call.pool());
  if (call["window"].given()) check(handler(readWindow(call["window"], call.pool()), baton));
  check(handler(nullptr, baton));
}

OPERATION(createSvndiffParser) { call.keep(std::make_shared<SvndiffParser>()); }

OPERATION(feedSvndiffParser) { call["parser"].resource<SvndiffParser>()->feed(call, call["bytes"]); }

}  // namespace svnjs::ra

#include "ra/windows.h"

#include <cstring>

#include "core/delta_window.h"

namespace svnjs::ra {

void emitWindow(Call& call, apr_int64_t node, const svn_txdelta_window_t* window) {
  if (!window) return call.emit(json::object({{"type", "endOfDelta"}, {"node", json::number(node)}}));
  // The new data goes first and as content, which spares it base64.
  std::string_view data = window->new_data ? std::string_view(window->new_data->data, window->new_data->len) : "";
  call.write(data);
  svn_txdelta_window_t rest = *window;
  rest.new_data = nullptr;
  call.emit(json::object({{"type", "window"},
                          {"node", json::number(node)},
                          {"window", json::deltaWindow(rest)},
                          {"dataLength", json::number(static_cast<apr_int64_t>(data.size()))}}));
}

svn_txdelta_window_t* readWindow(const Arg& packed, apr_pool_t* pool) {
  struct PackedOp {
    apr_uint32_t action, offset, length;
  };
  std::string_view packedOps = packed["ops"].view();
  size_t count = packedOps.size() / sizeof(PackedOp);
  auto* ops = static_cast<svn_txdelta_op_t*>(apr_palloc(pool, count * sizeof(svn_txdelta_op_t)));
  auto* window = make<svn_txdelta_window_t>(pool);
  for (size_t i = 0; i < count; ++i) {
    PackedOp op{};
    std::memcpy(&op, packedOps.data() + i * sizeof op, sizeof op);
    ops[i] = {static_cast<svn_delta_action>(op.action), op.offset, op.length};
    if (ops[i].action_code == svn_txdelta_source) ++window->src_ops;
  }
  auto* data = make<svn_string_t>(pool);
  *data = {packed["newData"].view().data(), packed["newData"].view().size()};
  window->sview_offset = packed["sourceOffset"].integer();
  window->sview_len = static_cast<apr_size_t>(packed["sourceLength"].integer());
  window->tview_len = static_cast<apr_size_t>(packed["targetLength"].integer());
  window->num_ops = static_cast<int>(count);
  window->ops = ops;
  window->new_data = data;
  return window;
}

}  // namespace svnjs::ra

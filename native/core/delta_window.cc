#include "core/delta_window.h"

namespace svnjs::json {

Json deltaWindow(const svn_txdelta_window_t& window) {
  auto count = [](apr_size_t value) { return number(static_cast<apr_int64_t>(value)); };
  Array ops;
  for (int i = 0; i < window.num_ops; ++i) {
    const svn_txdelta_op_t& op = window.ops[i];
    const char* action = op.action_code == svn_txdelta_source   ? "source"
                         : op.action_code == svn_txdelta_target ? "target"
                                                                : "new";
    ops.add(object({{"action", action}, {"offset", count(op.offset)}, {"length", count(op.length)}}));
  }
  const svn_string_t* data = window.new_data;
  return object({{"sourceOffset", number(window.sview_offset)},
                 {"sourceLength", count(window.sview_len)},
                 {"targetLength", count(window.tview_len)},
                 {"ops", ops},
                 {"newData", bytes(data ? std::string_view(data->data, data->len) : "")}});
}

}  // namespace svnjs::json

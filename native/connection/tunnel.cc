// Connects libsvn to the streams that `openTunnel` returns. lib/client/tunnels.ts holds and closes them.
#include "connection/context.h"

namespace svnjs {

namespace {

struct Tunnel {
  Context* context;
  apr_int64_t id;

  // A string for an answer is the stream's error.
  Value ask(const char* callback, const Json& data) const {
    Value answer = context->call().ask(callback, json::object({{"id", json::number(id)}, {"data", data}}));
    if (answer.type == Value::Type::string) {
      throw SvnError(SVN_ERR_RA_SVN_CONNECTION_CLOSED, "The tunnel failed: " + answer.text);
    }
    return answer;
  }
};

svn_error_t* read(void* tunnel, char* buffer, apr_size_t* length) {
  return guard([&] {
    Value chunk = static_cast<Tunnel*>(tunnel)->ask("readTunnel", json::number(static_cast<apr_int64_t>(*length)));
    *length = chunk.text.copy(buffer, *length);
  });
}

svn_error_t* write(void* tunnel, const char* data, apr_size_t* length) {
  return guard([&] { static_cast<Tunnel*>(tunnel)->ask("writeTunnel", json::bytes({data, *length})); });
}

svn_error_t* poll(void* tunnel, svn_boolean_t* available) {
  return guard([&] { *available = static_cast<Tunnel*>(tunnel)->ask("pollTunnel", nullptr).number != 0; });
}

svn_error_t* open(svn_stream_t** request, svn_stream_t** response, svn_ra_close_tunnel_func_t* close, void**,
                  void* baton, const char* name, const char* user, const char* host, int port, svn_cancel_func_t, void*,
                  apr_pool_t* pool) {
  return guard([&] {
    auto* context = static_cast<Context*>(baton);
    Value id = context->call().ask(
        "openTunnel",
        json::object({{"name", name}, {"user", user}, {"host", host}, {"port", port ? json::number(port) : Json()}}));
    auto* tunnel = make<Tunnel>(pool);
    *tunnel = {context, Arg(id, "tunnel", pool).integer()};
    *request = svn_stream_create(tunnel, pool);
    svn_stream_set_write(*request, write);
    *response = svn_stream_create(tunnel, pool);
    svn_stream_set_read2(*response, read, nullptr);
    svn_stream_set_data_available(*response, poll);
    *close = nullptr;
  });
}

}  // namespace

void useCallersTunnels(Context& context) {
  context->tunnel_baton = &context;
  context->check_tunnel_func = [](void*, const char*) -> svn_boolean_t { return TRUE; };
  context->open_tunnel_func = open;
}

}  // namespace svnjs

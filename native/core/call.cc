#include "core/call.h"

#include <algorithm>
#include <cstring>
#include <unordered_map>

namespace svnjs {

namespace {

auto& operations() {
  static auto* const operations = new std::unordered_map<std::string_view, Call::Operation>();
  return *operations;
}

// What an input stream has been given and not yet passed on.
struct Input {
  Call* call;
  const char* callback;
  const char* argument;
  svn_stringbuf_t* chunk;
  apr_size_t offset;
  bool ended;

  apr_size_t read(char* buffer, apr_size_t wanted) {
    while (!ended && offset == chunk->len) {
      Value next = call->ask(callback, Json::raw(argument));
      ended = next.type == Value::Type::null;
      svn_stringbuf_setempty(chunk);
      svn_stringbuf_appendbytes(chunk, next.text.data(), next.text.size());
      offset = 0;
    }
    apr_size_t length = std::min(wanted, chunk->len - offset);
    std::memcpy(buffer, chunk->data + offset, length);
    offset += length;
    return length;
  }
};

}  // namespace

Call::Operation findOperation(std::string_view name) {
  auto found = operations().find(name);
  return found == operations().end() ? nullptr : found->second;
}

bool registerOperation(const char* name, Call::Operation operation) noexcept {
  return operations().emplace(name, operation).second;
}

void Call::run(Operation operation, Value args, Channel& channel) noexcept {
  Json ending;
  std::shared_ptr<Resource> resource;
  try {
    Call call(std::move(args), channel);
    ending = call.perform(operation);
    resource = std::move(call.resource_);
  } catch (...) {
    ending = json::object({{"error", json::errorChain(SvnError(currentError()).get())}, {"mayHaveLanded", true}});
  }
  channel.end(ending, std::move(resource));
}

Json Call::perform(Operation operation) {
  try {
    operation(*this);
    if (result_.isNull() && failures_.items().empty()) return json::object({});
    return json::object({{"result", std::move(result_)}, {"failures", failures_}});
  } catch (const ArgumentError& error) {
    resource_.reset();
    return json::object({{"badArgument", error.what()}});
  } catch (...) {
    resource_.reset();
    SvnError error(currentError());
    return json::object({{"error", json::errorChain(error.get())},
                         {"failures", failures_},
                         {"mayHaveLanded", isRefusal_ && !isRefusal_(error.get())}});
  }
}

svn_stream_t* Call::output() {
  svn_stream_t* stream = svn_stream_create(this, pool_);
  svn_stream_set_write(stream, [](void* call, const char* data, apr_size_t* length) {
    return guard([&] { static_cast<Call*>(call)->write({data, *length}); });
  });
  return stream;
}

svn_stream_t* Call::input(const char* callback, const Json& argument, apr_pool_t* pool) {
  auto* input = make<Input>(pool);
  *input = {this, callback, svn_string_create(argument.text().c_str(), pool)->data, svn_stringbuf_create_empty(pool),
            0,    false};
  svn_stream_t* stream = svn_stream_create(input, pool);
  auto read = [](void* input, char* buffer, apr_size_t* length) {
    return guard([&] { *length = static_cast<Input*>(input)->read(buffer, *length); });
  };
  // Without a function for full reads, libsvn loops over partial ones.
  svn_stream_set_read2(stream, read, nullptr);
  return stream;
}

void Call::addFailure(const char* path, const svn_error_t* error) {
  hasStumbled_ = true;
  failures_.add(json::object({{"path", json::target(path)}, {"error", json::errorChain(error)}}));
}

bool Call::wants(const char* callback) const {
  const std::vector<Value>& names = (*this)["callbacks"].value().items;
  return std::any_of(names.begin(), names.end(), [&](const Value& name) { return name.text == callback; });
}

Value Call::ask(const char* callback, const Json& argument) {
  ++questions_;
  return channel_.ask(json::object({{"callback", callback}, {"argument", argument}}));
}

svn_error_t* Call::checkCancelled(void* call) {
  const Channel& channel = static_cast<Call*>(call)->channel_;
  if (!channel.cancelled() || channel.landed()) return SVN_NO_ERROR;
  return svn_error_create(SVN_ERR_CANCELLED, nullptr, "The call was cancelled");
}

}  // namespace svnjs

// The addon's exports, which lib/core/addon.ts describes. Operations are found by name, so none is listed here.
#include <napi.h>

#include <memory>
#include <utility>

#include "bridge/values.h"
#include "bridge/waker.h"
#include "core/call.h"
#include "core/checksums.h"
#include "core/descriptors.h"
#include "core/journals.h"
#include "core/runtime.h"
#include "core/workers.h"

namespace svnjs {

namespace {

using Info = const Napi::CallbackInfo&;

// JavaScript's end of an asynchronous call. If that is collected or its environment ends, nobody will read on.
struct Job {
  std::shared_ptr<Channel> channel;
  ~Job() { channel->cancel(); }
};

constexpr napi_type_tag kJobTag = {0x6c696273766e2e6aULL, 0x732e6a6f622e7631ULL};

Channel& channelOf(Napi::Value job) {
  if (!job.IsExternal() || !job.As<Napi::External<Job>>().CheckTypeTag(&kJobTag)) {
    throw Napi::TypeError::New(job.Env(), "Not a libsvn job");
  }
  return *job.As<Napi::External<Job>>().Data()->channel;
}

Call::Operation operationOf(Napi::Value name) {
  Call::Operation operation = findOperation(name.As<Napi::String>().Utf8Value());
  if (!operation) throw Napi::TypeError::New(name.Env(), "No such operation: " + name.ToString().Utf8Value());
  return operation;
}

// Keeps C++ exceptions out of Node's frames.
template <class Body>
Napi::Value translatingExceptions(Napi::Env env, const Body& body) {
  try {
    return body();
  } catch (const Napi::Error&) {
    throw;
  } catch (const std::exception& error) {
    throw Napi::Error::New(env, error.what());
  }
}

template <class Body>
void define(Napi::Object object, const char* name, Body body) {
  auto function = [body](Info info) { return translatingExceptions(info.Env(), [&] { return body(info); }); };
  object[name] = Napi::Function::New(object.Env(), function, name);
}

Napi::Value start(Info info, const std::shared_ptr<Waker>& waker) {
  uint32_t id = info[0].As<Napi::Number>();
  Call::Operation operation = operationOf(info[1]);
  auto channel = std::make_shared<Channel>([waker, id] { waker->wake(id); });
  auto owner = std::make_unique<Job>();
  owner->channel = channel;
  auto task = [operation, channel, args = toValue(info[2])]() mutable {
    Call::run(operation, std::move(args), *channel);
  };
  // First, so that the worker does not wait for the rest.
  workers::start(std::move(task), channel);
  auto job = Napi::External<Job>::New(info.Env(), owner.get(), [](Napi::Env, Job* job) { delete job; });
  static_cast<void>(owner.release());
  job.TypeTag(&kJobTag);
  return job;
}

// Each environment connects for itself, so no JavaScript state is shared between worker threads.
Napi::Value connect(Info info) {
  auto waker = Waker::create(info[0].As<Napi::Function>());
  auto connection = Napi::Object::New(info.Env());
  define(connection, "start", [waker](Info info) { return start(info, waker); });
  define(connection, "keepAlive", [waker](Info info) {
    waker->keepAlive(info.Env(), info[0].ToBoolean());
    return info.Env().Undefined();
  });
  return connection;
}

Napi::Value take(Info info) {
  std::optional<Batch> batch = channelOf(info[0]).take(info[1].ToBoolean());
  return batch ? fromBatch(info.Env(), std::move(*batch)) : info.Env().Undefined();
}

Napi::Value callSync(Info info) {
  Channel channel;
  Call::run(operationOf(info[0]), toValue(info[1]), channel);
  return fromBatch(info.Env(), channel.take(true).value_or(Batch()));
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  translatingExceptions(env, [&] {
    initializeRuntime();
    keepDescriptorsPrivate();
    useFastChecksums();
    reuseCheckoutJournals();
    return exports;
  });
  define(exports, "connect", connect);
  define(exports, "take", take);
  define(exports, "callSync", callSync);
  define(exports, "answer", [](Info info) {
    channelOf(info[0]).answer(toValue(info[1]));
    return info.Env().Undefined();
  });
  define(exports, "cancel", [](Info info) {
    channelOf(info[0]).cancel();
    return info.Env().Undefined();
  });
  define(exports, "landed", [](Info info) { return Napi::Boolean::New(info.Env(), channelOf(info[0]).landed()); });
  define(exports, "release", [](Info info) {
    releaseHandle(info[0]);
    return info.Env().Undefined();
  });
  define(exports, "busyWorkers",
         [](Info info) { return Napi::Number::New(info.Env(), static_cast<double>(workers::busyCount())); });
  return exports;
}

}  // namespace

NODE_API_MODULE(svn, initialize)

}  // namespace svnjs

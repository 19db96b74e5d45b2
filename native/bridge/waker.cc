#include "bridge/waker.h"

namespace svnjs {

namespace {

// Plain N-API, which reports by status that the environment is shutting down, where node-addon-api would throw.
void deliver(napi_env env, napi_value onWake, void*, void* data) {
  napi_value id = nullptr;
  if (env && napi_create_uint32(env, static_cast<uint32_t>(reinterpret_cast<uintptr_t>(data)), &id) == napi_ok) {
    napi_call_function(env, onWake, onWake, 1, &id, nullptr);
  }
}

}  // namespace

std::shared_ptr<Waker> Waker::create(Napi::Function onWake) {
  Napi::Env env = onWake.Env();
  auto waker = std::make_shared<Waker>();
  napi_status status = napi_create_threadsafe_function(env, onWake, nullptr, Napi::String::New(env, "libsvn"), 0, 1,
                                                       nullptr, nullptr, nullptr, deliver, &waker->function_);
  if (status != napi_ok) throw Napi::Error::New(env);
  // Hooks run last to first, so this one runs before Node frees the function.
  env.AddCleanupHook([waker] { waker->close(); });
  waker->keepAlive(env, false);
  return waker;
}

void Waker::wake(uint32_t id) {
  std::lock_guard lock(mutex_);
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the pointer only carries the number.
  auto* data = reinterpret_cast<void*>(static_cast<uintptr_t>(id));
  if (function_) napi_call_threadsafe_function(function_, data, napi_tsfn_nonblocking);
}

void Waker::keepAlive(Napi::Env env, bool alive) {
  if (function_) (alive ? napi_ref_threadsafe_function : napi_unref_threadsafe_function)(env, function_);
}

void Waker::close() {
  std::lock_guard lock(mutex_);
  function_ = nullptr;
}

}  // namespace svnjs

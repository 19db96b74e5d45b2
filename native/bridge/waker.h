#pragma once

#include <napi.h>

#include <cstdint>
#include <memory>
#include <mutex>

namespace svnjs {

// Calls one environment's JavaScript from any thread. Workers may outlive the environment; then it does nothing.
class Waker {
 public:
  // `onWake` gets the id of a call.
  static std::shared_ptr<Waker> create(Napi::Function onWake);

  void wake(uint32_t id);
  // Whether the event loop stays alive for wake-ups. Only on the JavaScript thread.
  void keepAlive(Napi::Env env, bool alive);

 private:
  void close();

  std::mutex mutex_;
  napi_threadsafe_function function_ = nullptr;
};

}  // namespace svnjs

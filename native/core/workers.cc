#include "core/workers.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <pthread.h>
#endif

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <list>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

namespace svnjs::workers {

namespace {

using namespace std::chrono_literals;

constexpr auto kIdleTime = 5s;
constexpr auto kSpinTime = 200us;
constexpr auto kExitGrace = 200ms;
// libsvn recurses once for each level of a tree, and some systems give a thread only 128 KiB.
constexpr size_t kStackSize = size_t{16} * 1024 * 1024;

// As a detached std::thread, whose stack could not be given a size.
void startThread(std::function<void()> body) {
  using Body = std::unique_ptr<std::function<void()>>;
  Body handedOver = std::make_unique<std::function<void()>>(std::move(body));
#ifdef _WIN32
  auto main = [](void* body) -> DWORD {
    (*Body(static_cast<Body::pointer>(body)))();
    return 0;
  };
  HANDLE thread = CreateThread(nullptr, kStackSize, main, handedOver.get(), STACK_SIZE_PARAM_IS_A_RESERVATION, nullptr);
  int status = thread ? 0 : EAGAIN;
  if (thread) CloseHandle(thread);
#else
  auto main = [](void* body) -> void* {
    (*Body(static_cast<Body::pointer>(body)))();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  pthread_attr_setstacksize(&attributes, kStackSize);
  pthread_t id;
  int status = pthread_create(&id, &attributes, main, handedOver.get());
  pthread_attr_destroy(&attributes);
#endif
  if (status != 0) throw std::system_error(status, std::generic_category(), "Cannot start a thread");
  static_cast<void>(handedOver.release());
}

class Workers {
 public:
  void start(std::function<void()> run, std::shared_ptr<Channel> channel) {
    std::unique_lock lock(mutex_);
    if (idle_.empty()) spawn();
    // The thread that worked last has the warmest caches, and the others are left to time out.
    std::shared_ptr<Thread> thread = std::move(idle_.back());
    idle_.pop_back();
    thread->task = std::move(run);
    thread->channel = busy_.insert(busy_.end(), std::move(channel));
    ++busyCount_;
    lock.unlock();
    thread->wanted = true;
    thread->hasTask.notify_one();
  }

  size_t busyCount() const { return busyCount_; }

  // Gives workers a moment to unlock working copies, abort transactions and leave OpenSSL before it is torn down.
  // One that is stuck on a silent server is left behind.
  void stopAll() {
    std::vector<std::shared_ptr<Channel>> channels;
    {
      std::lock_guard lock(mutex_);
      for (const auto& channel : busy_) {
        if (channel) channels.push_back(channel);
      }
    }
    for (const auto& channel : channels) channel->cancel();
    auto deadline = std::chrono::steady_clock::now() + kExitGrace;
    for (const auto& channel : channels) channel->awaitEnd(deadline);
  }

 private:
  using Channels = std::list<std::shared_ptr<Channel>>;
  struct Thread {
    Workers* workers;
    std::condition_variable hasTask;
    std::function<void()> task;
    // Whether there is a task, for looking without the lock.
    std::atomic<bool> wanted = false;
    Channels::iterator channel;
  };

  void spawn() {
    auto thread = std::make_shared<Thread>();
    thread->workers = this;
    startThread([thread] { thread->workers->work(thread); });
    idle_.push_back(std::move(thread));
  }

  void work(const std::shared_ptr<Thread>& self) {
    std::unique_lock lock(mutex_);
    while (self->hasTask.wait_for(lock, kIdleTime, [&] { return self->task != nullptr; })) {
      std::function<void()> task = std::exchange(self->task, nullptr);
      lock.unlock();
      task();
      self->wanted = false;
      lock.lock();
      std::shared_ptr<Channel> channel = std::move(*self->channel);
      busy_.erase(self->channel);
      --busyCount_;
      idle_.push_back(self);
      // These may hold the last reference to a resource, whose destructor may start a task.
      lock.unlock();
      task = nullptr;
      channel.reset();
      // A script that awaits one small call after another is back sooner than a sleeping thread could be woken.
      auto patience = std::chrono::steady_clock::now() + kSpinTime;
      while (!self->wanted.exchange(false) && std::chrono::steady_clock::now() < patience) std::this_thread::yield();
      lock.lock();
    }
    idle_.erase(std::find(idle_.begin(), idle_.end(), self));
  }

  std::mutex mutex_;
  std::vector<std::shared_ptr<Thread>> idle_;
  Channels busy_;
  std::atomic<size_t> busyCount_ = 0;
};

// Never destroyed, since its detached threads may outlive main().
Workers& instance() {
  static Workers* const workers = [] {
#ifndef _WIN32
    std::atexit(stopAll);
#endif
    return new Workers();
  }();
  return *workers;
}

}  // namespace

void start(std::function<void()> task, std::shared_ptr<Channel> channel) {
  instance().start(std::move(task), std::move(channel));
}

size_t busyCount() { return instance().busyCount(); }

void stopAll() { instance().stopAll(); }

}  // namespace svnjs::workers

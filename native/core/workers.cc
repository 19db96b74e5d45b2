#include "core/workers.h"

#include <pthread.h>

#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <deque>
#include <list>
#include <mutex>
#include <system_error>
#include <vector>

namespace svnjs::workers {

namespace {

using namespace std::chrono_literals;

constexpr auto kIdleTime = 5s;
constexpr auto kExitGrace = 200ms;
// libsvn recurses once for each level of a tree, and some systems give a thread only 128 KiB.
constexpr size_t kStackSize = size_t{16} * 1024 * 1024;

class Workers {
 public:
  void start(std::function<void()> run, std::shared_ptr<Channel> channel) {
    std::lock_guard lock(mutex_);
    if (idle_ <= waiting_.size()) spawn();
    waiting_.push_back({std::move(run), busy_.insert(busy_.end(), std::move(channel))});
    hasTask_.notify_one();
  }

  size_t busyCount() {
    std::lock_guard lock(mutex_);
    return busy_.size();
  }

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
  struct Task {
    std::function<void()> run;
    Channels::iterator channel;
  };

  void spawn() {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, kStackSize);
    auto main = [](void* self) -> void* {
      static_cast<Workers*>(self)->work();
      return nullptr;
    };
    pthread_t thread;
    int status = pthread_create(&thread, &attributes, main, this);
    pthread_attr_destroy(&attributes);
    if (status != 0) throw std::system_error(status, std::generic_category(), "Cannot start a thread");
    ++idle_;
  }

  void work() {
    std::unique_lock lock(mutex_);
    while (hasTask_.wait_for(lock, kIdleTime, [&] { return !waiting_.empty(); })) {
      Task task = std::move(waiting_.front());
      waiting_.pop_front();
      --idle_;
      lock.unlock();
      task.run();
      task.run = nullptr;
      lock.lock();
      // The channel may hold the last reference to a resource, whose destructor may start a task.
      std::shared_ptr<Channel> channel = std::move(*task.channel);
      busy_.erase(task.channel);
      lock.unlock();
      channel.reset();
      lock.lock();
      ++idle_;
    }
    --idle_;
  }

  std::mutex mutex_;
  std::condition_variable hasTask_;
  std::deque<Task> waiting_;
  Channels busy_;
  size_t idle_ = 0;
};

// Never destroyed, since its detached threads may outlive main().
Workers& instance() {
  static Workers* const workers = [] {
    std::atexit([] { instance().stopAll(); });
    return new Workers();
  }();
  return *workers;
}

}  // namespace

void start(std::function<void()> task, std::shared_ptr<Channel> channel) {
  instance().start(std::move(task), std::move(channel));
}

size_t busyCount() { return instance().busyCount(); }

}  // namespace svnjs::workers

#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "core/json.h"
#include "core/value.h"

namespace svnjs {

// What a worker has produced since JavaScript last looked, in this order.
struct Batch {
  std::string records;   // JSON values, separated by commas.
  std::string bytes;     // Content.
  std::string question;  // JSON. The worker waits for the answer.
  std::string ending;    // JSON. The worker is done, and has freed its pools.
  std::shared_ptr<Resource> resource;
};

// All that one call's worker and the JavaScript thread share. JavaScript pulls; a worker that gets too far ahead
// waits, which is the backpressure.
class Channel {
 public:
  // For a synchronous call, which keeps all its output until it returns and can ask nothing.
  Channel() = default;
  // `wake` tells JavaScript, from any thread, that the batch which it asked for is ready.
  explicit Channel(std::function<void()> wake) : wake_(std::move(wake)) {}

  // The worker's side. Once the call is cancelled, the first three throw SVN_ERR_CANCELLED.
  void addRecord(const Json& record);
  void addBytes(std::string_view bytes);
  Value ask(const Json& question);
  void end(const Json& ending, std::shared_ptr<Resource> resource);
  void markLanded() { landed_ = true; }

  // JavaScript's side. take() gives nothing, and wakes later, until there is a question, an ending or a batch
  // worth the trip; if `eager`, any output is.
  std::optional<Batch> take(bool eager);
  void answer(Value value);
  void cancel();

  bool cancelled() const { return cancelled_; }
  // Whether the call has committed a revision, after which it must not be interrupted.
  bool landed() const { return landed_; }
  // Waits a while for the worker to end.
  void awaitEnd(std::chrono::steady_clock::time_point deadline);

 private:
  using Lock = std::unique_lock<std::mutex>;

  // Records weigh more than bytes: parsing them holds the event loop, on top of the collection that it sets off.
  size_t size() const { return 4 * batch_.records.size() + batch_.bytes.size(); }
  bool ready() const;
  void wakeIfReady();
  Lock awaitRoom();

  const std::function<void()> wake_;
  std::mutex mutex_;
  std::condition_variable changed_;
  Batch batch_;
  std::optional<Value> answer_;
  bool awaited_ = false;
  bool eager_ = false;
  bool ended_ = false;
  std::atomic<bool> cancelled_ = false;
  std::atomic<bool> landed_ = false;
};

}  // namespace svnjs

#include "core/channel.h"

#include <utility>

#include "core/error.h"

namespace svnjs {

namespace {

constexpr size_t kWorthATrip = size_t{64} * 1024;
constexpr size_t kFull = size_t{256} * 1024;

[[noreturn]] void throwCancelled() { throw SvnError(SVN_ERR_CANCELLED, "The call was cancelled"); }

}  // namespace

bool Channel::ready() const {
  return !batch_.question.empty() || !batch_.ending.empty() || size() >= (eager_ ? 1 : kWorthATrip);
}

void Channel::wakeIfReady() {
  if (awaited_ && ready()) {
    awaited_ = false;
    wake_();
  }
}

Channel::Lock Channel::awaitRoom() {
  Lock lock(mutex_);
  if (wake_) changed_.wait(lock, [&] { return cancelled_ || size() < kFull; });
  if (cancelled_) throwCancelled();
  return lock;
}

void Channel::addRecord(const Json& record) {
  Lock lock = awaitRoom();
  if (!batch_.records.empty()) batch_.records.push_back(',');
  batch_.records.append(record.text());
  wakeIfReady();
}

void Channel::addBytes(std::string_view bytes) {
  while (!bytes.empty()) {
    std::string_view piece = bytes.substr(0, kFull);
    bytes.remove_prefix(piece.size());
    Lock lock = awaitRoom();
    batch_.bytes.append(piece);
    wakeIfReady();
  }
}

Value Channel::ask(const Json& question) {
  if (!wake_) throw SvnError(SVN_ERR_UNSUPPORTED_FEATURE, "A synchronous call cannot wait for a callback");
  Lock lock(mutex_);
  if (cancelled_) throwCancelled();
  batch_.question = question.text();
  wakeIfReady();
  changed_.wait(lock, [&] { return cancelled_ || answer_; });
  if (cancelled_) throwCancelled();
  return *std::exchange(answer_, std::nullopt);
}

void Channel::end(const Json& ending, std::shared_ptr<Resource> resource) {
  Lock lock(mutex_);
  batch_.question.clear();
  batch_.ending = ending.text();
  batch_.resource = std::move(resource);
  ended_ = true;
  changed_.notify_all();
  wakeIfReady();
}

std::optional<Batch> Channel::take(bool eager) {
  Lock lock(mutex_);
  eager_ = eager;
  awaited_ = !ready();
  if (awaited_) return std::nullopt;
  changed_.notify_all();
  return std::exchange(batch_, {});
}

void Channel::answer(Value value) {
  Lock lock(mutex_);
  answer_ = std::move(value);
  changed_.notify_all();
}

void Channel::cancel() {
  Lock lock(mutex_);
  cancelled_ = true;
  changed_.notify_all();
}

void Channel::awaitEnd(std::chrono::steady_clock::time_point deadline) {
  Lock lock(mutex_);
  changed_.wait_until(lock, deadline, [&] { return ended_; });
}

}  // namespace svnjs

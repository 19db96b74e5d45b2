#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "core/channel.h"

// The addon's threads, which all Node environments in the process share. They are not libuv's, because a worker may
// wait long for a callback or a slow reader. A task never queues here: lib/core/scheduler.ts bounds their number.
namespace svnjs::workers {

// Runs `task` on an idle thread, or on a new one. At process exit, `channel` is cancelled if it is not null.
void start(std::function<void()> task, std::shared_ptr<Channel> channel = nullptr);

size_t busyCount();

// Cancels every call, and waits a moment for them to end. It runs by itself at process exit, except on Windows.
void stopAll();

}  // namespace svnjs::workers

#include "client/split_log.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <future>
#include <thread>

#include "core/log_receiver.h"

namespace svnjs {

namespace {

// Small enough that what is read ahead of a slow reader stays small.
constexpr svn_revnum_t kStretch = 500;
constexpr unsigned kMaxThreads = 4;

// The part of the log that one thread reads at a time.
struct Stretch {
  svn_revnum_t start;
  svn_revnum_t end;
};

std::vector<Stretch> stretchesOf(svn_revnum_t start, svn_revnum_t end) {
  std::vector<Stretch> stretches;
  svn_revnum_t step = start < end ? 1 : -1;
  for (svn_revnum_t left = std::abs(end - start) + 1; left > 0; left -= kStretch) {
    stretches.push_back({start, start + step * (std::min(left, kStretch) - 1)});
    start += step * kStretch;
  }
  return stretches;
}

struct ReadAhead {
  std::vector<Json> entries;
  // What ended the stretch early, to be thrown after its entries are out.
  std::exception_ptr error;
};

}  // namespace

bool splitLog(Call& call, KeptRead& target, svn_revnum_t start, svn_revnum_t end) {
  size_t threads = std::min(std::thread::hardware_concurrency(), kMaxThreads);
  bool wholeRepository = std::strcmp(target.url(), target.reposRoot()) == 0 && !call["paths"].given();
  if (threads < 2 || std::abs(end - start) < kStretch || !svn_cstring_skip_prefix(target.url(), "file:") ||
      !wholeRepository || call["limit"].integer(0) != 0 || call["includeMergedRevisions"].flag() ||
      std::max(start, end) > target.head()) {
    return false;
  }

  const apr_array_header_t* root = arrayOf("", target.pool());
  const apr_array_header_t* revprops = logRevprops(call["revprops"], target.pool());
  bool withPaths = call["discoverChangedPaths"].flag();
  auto read = [&](svn_ra_session_t* session, Stretch stretch, auto receive) {
    Pool pool;
    Callback receiver = [&](svn_log_entry_t* entry, apr_pool_t* scratch) {
      check(Call::checkCancelled(&call));
      if (isListed(*entry)) receive(json::logEntry(*entry, withPaths, 0, scratch));
    };
    check(svn_ra_get_log2(session, root, stretch.start, stretch.end, 0, withPaths, FALSE, FALSE, revprops, receiver,
                          &receiver, pool));
  };
  auto readAhead = [&](svn_ra_session_t* session, Stretch stretch) {
    ReadAhead ahead;
    try {
      read(session, stretch, [&](Json entry) { ahead.entries.push_back(std::move(entry)); });
    } catch (...) {
      ahead.error = std::current_exception();
    }
    return ahead;
  };

  std::vector<Stretch> stretches = stretchesOf(start, end);
  threads = std::min(threads, stretches.size());
  std::vector<std::unique_ptr<Connection>> helpers(threads);
  // After the connections, since a future waits for its thread when it is destroyed.
  std::vector<std::future<ReadAhead>> pending(threads);
  auto startHelper = [&](size_t index) {
    if (index >= stretches.size()) return;
    pending[index % threads] =
        std::async(std::launch::async, readAhead, helpers[index % threads]->session, stretches[index]);
  };
  for (size_t index = 1; index < threads; ++index) {
    helpers[index] = std::make_unique<Connection>(call, call["target"]);
    helpers[index]->context.detach();
    startHelper(index);
  }

  // This thread reads every nth stretch itself, so that the first entry does not wait for a whole one.
  for (size_t index = 0; index < stretches.size(); ++index) {
    if (index % threads == 0) {
      read(target, stretches[index], [&](const Json& entry) { call.emit(entry); });
      continue;
    }
    ReadAhead ahead = pending[index % threads].get();
    if (!ahead.error) startHelper(index + threads);
    for (const Json& entry : ahead.entries) call.emit(entry);
    if (ahead.error) std::rethrow_exception(ahead.error);
  }
  return true;
}

}  // namespace svnjs

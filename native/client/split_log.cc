#include "client/split_log.h"

#include <svn_dirent_uri.h>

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

bool isLocalRoot(const char* target, apr_pool_t* pool) {
  const char* path = nullptr;
  if (!svn_cstring_skip_prefix(target, "file:") || !succeeded(svn_uri_get_dirent_from_file_url(&path, target, pool))) {
    return false;
  }
  const char* root = svn_repos_find_root_path(path, pool);
  return root && std::strcmp(root, path) == 0;
}

// SVN_INVALID_REVNUM for what is left to libsvn_client.
svn_revnum_t numberOf(const svn_opt_revision_t& revision, svn_revnum_t head) {
  if (revision.kind == svn_opt_revision_head || revision.kind == svn_opt_revision_unspecified) return head;
  bool exists = revision.kind == svn_opt_revision_number && revision.value.number <= head;
  return exists ? revision.value.number : SVN_INVALID_REVNUM;
}

}  // namespace

bool splitLog(Context& client, const svn_opt_revision_range_t& range) {
  Call& call = client.call();
  size_t threads = std::min(std::thread::hardware_concurrency(), kMaxThreads);
  if (threads < 2 || call["paths"].given() || call["limit"].integer(0) != 0 || call["includeMergedRevisions"].flag()) {
    return false;
  }
  const char* url = call["target"].target();
  Pool own(client.pool());
  if (!isLocalRoot(url, own)) return false;
  svn_ra_session_t* first = nullptr;
  svn_revnum_t head = SVN_INVALID_REVNUM;
  check(svn_client_open_ra_session2(&first, url, nullptr, client, own, own));
  check(svn_ra_get_latest_revnum(first, &head, own));
  svn_revnum_t start = numberOf(range.start, head);
  svn_revnum_t end = numberOf(range.end, head);
  svn_revnum_t peg = numberOf(*call["pegRevision"].revision(), head);
  if (!SVN_IS_VALID_REVNUM(std::min({start, end, peg})) || std::abs(end - start) < kStretch) return false;

  const apr_array_header_t* root = arrayOf("", own);
  const apr_array_header_t* revprops = logRevprops(call["revprops"], own);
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
  svn_ra_callbacks2_t none{};
  Borrower nobody{&none, nullptr, 0};
  Connections helpers(threads);
  // After the connections, since a future waits for its thread when it is destroyed.
  std::vector<std::future<ReadAhead>> pending(threads);
  auto startHelper = [&](size_t index) {
    if (index >= stretches.size()) return;
    pending[index % threads] =
        std::async(std::launch::async, readAhead, helpers[index % threads]->session(), stretches[index]);
  };
  for (size_t index = 1; index < threads; ++index) {
    helpers[index] = std::make_unique<Connection>(call, nobody);
    helpers[index]->open(url);
    helpers[index]->takeBack();
    startHelper(index);
  }

  // This thread reads every nth stretch itself, so that the first entry does not wait for a whole one.
  for (size_t index = 0; index < stretches.size(); ++index) {
    if (index % threads == 0) {
      read(first, stretches[index], [&](const Json& entry) { call.emit(entry); });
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

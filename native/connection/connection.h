#pragma once

#include <svn_ra.h>
#include <svn_repos.h>

#include <chrono>
#include <optional>
#include <set>
#include <string>

#include "connection/context.h"
#include "connection/file_cache.h"

namespace svnjs {

// An open session for reading, with a context of its own, which one call at a time may use.
struct Connection {
  // Connects to the URL `target`, and is attached to `call`.
  Connection(Call& call, const Arg& target);

  // Whether it reaches `url`, and the repository behind it is still the one that it opened.
  bool serves(const char* url, apr_pool_t* pool) const;

  // An HTTP server may have another repository below this one's URL, and libsvn_ra moves to it without a word.
  bool isWhereItWas(apr_pool_t* pool) const;
  // Notes that the server has placed `url`, and so all that is above it, in this repository.
  void confirm(const char* url);
  bool hasConfirmed(const char* url) const;

  // The repository itself, for reading files; null unless this is file://.
  svn_fs_t* filesystem();

  // The SHA-1 that the server last gave with a file's properties, in hex. Only HTTP servers give one.
  std::string announcedSha1;
  // Whether a file's content has ever differed from that.
  bool contentDiffered = false;

  std::set<std::string, std::less<>> confirmedUrls;

  // After the above, which its session's callbacks use.
  Context context;
  svn_ra_session_t* session = nullptr;
  const char* reposRoot = nullptr;
  // Only for file://.
  const char* reposPath = nullptr;
  std::optional<RepositoryIdentity> identity;
  svn_repos_t* repos = nullptr;
  const std::chrono::steady_clock::time_point openedAt = std::chrono::steady_clock::now();
  std::chrono::steady_clock::time_point idleSince;
};

}  // namespace svnjs

#pragma once

#include <svn_auth.h>
#include <svn_config.h>

#include <set>
#include <string>

#include "connection/state.h"
#include "core/call.h"

namespace svnjs {

// The credentials of a client, for whichever call it is attached to.
class Auth {
 public:
  explicit Auth(ClientState& state) : state_(state) {}

  // `files` is what ClientState::config gives. This must outlive `pool`.
  svn_auth_baton_t* open(apr_hash_t* files, apr_pool_t* pool);

  // Null detaches it.
  void attach(Call* call);

  ClientState& state() const { return state_; }
  // Throws when detached.
  Call& call() const;
  // True the first time in a call for each key: whether a known credential has yet to be tried.
  bool firstTry(const std::string& key) { return tried_.insert(key).second; }

 private:
  ClientState& state_;
  Call* call_ = nullptr;
  std::set<std::string> tried_;
};

}  // namespace svnjs

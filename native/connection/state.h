#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string>

#include "core/arg.h"
#include "core/pool.h"
#include "core/value.h"

namespace svnjs {

// What a Client keeps between calls. Any number of workers use it at once.
class ClientState : public Resource {
 public:
  explicit ClientState(Value settings) : settings_(std::move(settings)) {}

  // The Client's options, as lib/client/settings.ts passes them.
  Arg settings(apr_pool_t* pool) const { return {settings_, "options", pool}; }

  // A copy of the configuration, since libsvn writes to it even when reading. The files are read at the first call.
  apr_hash_t* config(apr_pool_t* pool);

  // What authentication callbacks have answered, so that they are not asked at every call. In memory only.
  std::optional<Value> recall(const std::string& key);
  void remember(const std::string& key, Value answer);

 private:
  const Value settings_;
  std::mutex mutex_;
  Pool pool_;
  apr_hash_t* config_ = nullptr;
  std::map<std::string, Value> answers_;
};

}  // namespace svnjs

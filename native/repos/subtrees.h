#pragma once

#include <string_view>
#include <unordered_set>

#include "core/arg.h"
#include "core/pool.h"

namespace svnjs::repos {

// An array of paths in a repository, each of which stands for all that is below it too.
class Subtrees {
 public:
  explicit Subtrees(const Arg& paths) : given_(paths.given()) {
    for (const char* path : Items<const char*>(paths.relpaths())) tops_.insert(path);
  }

  bool given() const { return given_; }

  // `path` has no leading slash.
  bool covers(std::string_view path) const {
    for (; tops_.count(path) == 0; path = parentOf(path)) {
      if (path.empty()) return false;
    }
    return true;
  }

 private:
  static std::string_view parentOf(std::string_view path) {
    size_t slash = path.rfind('/');
    return path.substr(0, slash == std::string_view::npos ? 0 : slash);
  }

  bool given_;
  std::unordered_set<std::string_view> tops_;
};

}  // namespace svnjs::repos

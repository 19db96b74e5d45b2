#pragma once

#include <svn_repos.h>

#include "core/pool.h"
#include "core/value.h"

namespace svnjs {

// An open repository. It and its roots are used only on the JavaScript thread, by synchronous operations.
class Repository : public Resource {
 public:
  enum class Mode : std::uint8_t { open, create };

  Repository(const char* path, Mode mode);

  svn_repos_t* repos() const { return repos_; }
  svn_fs_t* fs() const { return svn_repos_fs(repos_); }

 private:
  Pool pool_;
  svn_repos_t* repos_ = nullptr;
};

}  // namespace svnjs

#pragma once

#include <string>
#include <vector>

#include "core/call.h"

namespace svnjs {

// Holds what an update would destroy, stumble on or write through, beside its place, and puts it back afterwards.
// If the process is killed meanwhile, it stays there under a name that ends in `.kept`.
class Safekeeping {
 public:
  explicit Safekeeping(Call& call) : call_(call) {}
  ~Safekeeping();
  Safekeeping(const Safekeeping&) = delete;
  Safekeeping& operator=(const Safekeeping&) = delete;

  // Moves `path` out of the way. It goes back in place of whatever the update puts there.
  void setAside(const std::string& path);
  // Copies the file `path`. The copy goes back only if the update deletes the file.
  void backUp(const std::string& path);

  // Gives the paths that were set aside.
  std::vector<std::string> putBack();

 private:
  struct Item {
    std::string path;
    std::string keptAt;
    bool isCopy;
  };

  std::string placeFor(const std::string& path) const;

  Call& call_;
  std::vector<Item> items_;
};

}  // namespace svnjs

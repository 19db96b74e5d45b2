#include "client/ensure/safekeeping.h"

#include <svn_dirent_uri.h>

#include "client/ensure/disk.h"

namespace svnjs {

Safekeeping::~Safekeeping() {
  // The call is failing already. An item that cannot go back must not keep the others away.
  while (!items_.empty()) svn_error_clear(guard([&] { putBack(); }));
}

std::string Safekeeping::placeFor(const std::string& path) const {
  for (int number = 1;; ++number) {
    std::string place = path + (number > 1 ? '.' + std::to_string(number) : "") + ".kept";
    if (disk::kindOf(place, call_.pool()) == disk::Kind::none) return place;
  }
}

void Safekeeping::setAside(const std::string& path) {
  std::string place = placeFor(path);
  check(svn_io_file_rename2(path.c_str(), place.c_str(), FALSE, call_.pool()));
  items_.push_back({path, place, false});
}

void Safekeeping::backUp(const std::string& path) {
  std::string place = placeFor(path);
  check(svn_io_copy_file(path.c_str(), place.c_str(), TRUE, call_.pool()));
  items_.push_back({path, place, true});
}

std::vector<std::string> Safekeeping::putBack() {
  std::vector<std::string> paths;
  while (!items_.empty()) {
    Item item = std::move(items_.back());
    items_.pop_back();
    if (item.isCopy && disk::kindOf(item.path, call_.pool()) != disk::Kind::none) {
      disk::removeTree(item.keptAt, call_.pool());
      continue;
    }
    disk::removeTree(item.path, call_.pool());
    check(svn_io_file_rename2(item.keptAt.c_str(), item.path.c_str(), FALSE, call_.pool()));
    if (!item.isCopy) paths.push_back(item.path);
  }
  return paths;
}

}  // namespace svnjs

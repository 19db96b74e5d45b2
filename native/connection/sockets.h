#pragma once

#include <apr_network_io.h>

#include <set>

namespace svnjs {

bool hasUnreadBytes(apr_socket_t* socket);

// The sockets that libsvn has connected in a pool, or below it. It finds none where nothing can be stood in for.
class Sockets {
 public:
  // This must outlive `pool`.
  void watch(apr_pool_t* pool);
  // Gives `socket` to the one that watches its pool, if any does.
  static void adopt(apr_socket_t* socket);

  // On an idle connection, these would be taken for the next answer. A proxy's 408 is such.
  bool haveUnreadBytes() const;

 private:
  std::set<apr_socket_t*> sockets_;
};

}  // namespace svnjs

#include "core/call.h"
#include "core/workers.h"

namespace svnjs {

// Windows has ended every other thread by the time that it runs a DLL's `atexit`, so JavaScript calls this earlier.
OPERATION(stopWorkers) {
  static_cast<void>(call);
  workers::stopAll();
}

}  // namespace svnjs

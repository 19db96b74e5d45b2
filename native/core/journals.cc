// A checkout makes three SQLite transactions for each file, and libsvn has the journal cut to nothing after each. Here,
// the call that creates a working copy keeps the journal's space instead. That is as safe against a kill, and takes no
// other locks. It is in the core since libsvn_subr calls the stand-ins of whichever addon loaded it.
#include "core/journals.h"

#include "core/stand_in.h"

#ifdef CAN_STAND_IN

#include <svn_version.h>

#include <mutex>
#include <set>
#include <string_view>

#include "core/error.h"

// Subversion's headers do not bring SQLite's.
struct sqlite3;
using RowCallback = int (*)(void*, int, char**, char**);
extern "C" int sqlite3_exec(sqlite3*, const char*, RowCallback, void*, char**);
extern "C" int sqlite3_close(sqlite3*);

namespace {

constexpr std::string_view kSchemaStart = "CREATE TABLE REPOSITORY ";

class KeptJournals {
 public:
  void keep(sqlite3* database) {
    {
      std::lock_guard lock(mutex_);
      databases_.insert(database);
    }
    tryPragma(database, "PRAGMA journal_mode = PERSIST");
  }

  // Deletes the journal: every later read would have to look into one that is not empty.
  void release(sqlite3* database) {
    {
      std::lock_guard lock(mutex_);
      if (databases_.erase(database) == 0) return;
    }
    tryPragma(database, "PRAGMA journal_mode = DELETE");
  }

 private:
  // A failure leaves the journal as it is, which every Subversion reads.
  static void tryPragma(sqlite3* database, const char* sql) {
    ORIGINAL(sqlite3_exec, svn_subr_version)(database, sql, nullptr, nullptr, nullptr);
  }

  std::mutex mutex_;
  std::set<sqlite3*> databases_;
};

// Never destroyed, since an abandoned worker may outlive the statics.
KeptJournals* journals = nullptr;

}  // namespace

void svnjs::reuseCheckoutJournals() {
  static std::once_flag once;
  std::call_once(once, [] { journals = new KeptJournals(); });
}

STAND_IN(sqlite3_exec, int, sqlite3* database, const char* sql, RowCallback callback, void* baton, char** message) {
  if (journals && sql && std::string_view(sql).substr(0, kSchemaStart.size()) == kSchemaStart) {
    svn_error_clear(svnjs::guard([&] { journals->keep(database); }));
  }
  return ORIGINAL(sqlite3_exec, svn_subr_version)(database, sql, callback, baton, message);
}

STAND_IN(sqlite3_close, int, sqlite3* database) {
  if (journals) journals->release(database);
  return ORIGINAL(sqlite3_close, svn_subr_version)(database);
}

#else

void svnjs::reuseCheckoutJournals() {}

#endif

#pragma once

#include "ra/session.h"

namespace svnjs::ra {

// Passes each command that lib/ra/commands.ts sends to `perform`, with a pool that lasts for that one, up to
// `finish`. Throws at `abort`.
template <class Perform>
void followCommands(Call& call, Exchange& ra, Perform perform) {
  ra.begin();
  Pool pool(ra.pool());
  for (;;) {
    Value batch = call.ask("nextCommands");
    for (const Arg& command : Arg(batch, "command", pool).items()) {
      check(Call::checkCancelled(&call));
      std::string_view type = command["type"].view();
      if (type == "finish") return;
      if (type == "abort") throw SvnError(SVN_ERR_CANCELLED, "The call was cancelled");
      perform(type, command, pool);
      pool.clear();
    }
  }
}

}  // namespace svnjs::ra

#include "client/targets.h"

namespace svnjs {

OPERATION(lock) {
  Context client(call);
  json::Array locks;
  client.observe([&](const svn_wc_notify_t& event) {
    if (event.action == svn_wc_notify_locked && event.lock) locks.add(json::lock(event.lock));
  });
  check(svn_client_lock(changedTargets(client, call["targets"].targets()), call["comment"].message(),
                        call["force"].flag(), client, client.pool()));
  call.setResult(locks);
}

OPERATION(unlock) {
  Context client(call);
  check(svn_client_unlock(changedTargets(client, call["targets"].targets()), call["force"].flag(), client,
                          client.pool()));
}

}  // namespace svnjs

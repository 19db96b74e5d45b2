#include "client/direct_cat.h"

namespace svnjs {

OPERATION(cat) {
  Context client(call);
  if (catDirectly(client)) return;
  apr_hash_t* props = nullptr;
  check(svn_client_cat3(call["getProps"].flag() ? &props : nullptr, call.output(), call["target"].target(),
                        call["pegRevision"].revision(), call["revision"].revision(), call["expandKeywords"].flag(true),
                        client, client.pool(), client.pool()));
  if (call["getProps"].flag()) call.setResult(json::props(props));
}

}  // namespace svnjs

#pragma once

#include <svn_auth.h>
#include <svn_config.h>

namespace svnjs {

struct StoreAccess {
  bool read;
  bool write;
};

// One provider for all the places where Subversion keeps secrets of `kind`: key rings, gpg-agent and its own files.
// It opens them at first need, because loading a key ring's libraries takes longer than most calls.
svn_auth_provider_object_t* credentialStores(const char* kind, StoreAccess access, svn_config_t* config,
                                             apr_pool_t* pool);

}  // namespace svnjs

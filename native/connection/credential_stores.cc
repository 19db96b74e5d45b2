#include "connection/credential_stores.h"

#include <cstring>

#include "core/error.h"
#include "core/pool.h"

namespace svnjs {

namespace {

using Provider = svn_auth_provider_object_t;

struct Stores {
  svn_auth_provider_t vtable;
  StoreAccess access;
  svn_config_t* config;
  apr_pool_t* pool;
  apr_array_header_t* providers;

  Items<Provider*> open() {
    if (!providers) {
      apr_array_header_t* all = nullptr;
      check(svn_auth_get_platform_specific_client_providers(&all, config, pool));
      svn_auth_get_simple_provider2(static_cast<Provider**>(apr_array_push(all)), nullptr, nullptr, pool);
      svn_auth_get_ssl_client_cert_pw_file_provider2(static_cast<Provider**>(apr_array_push(all)), nullptr, nullptr,
                                                     pool);
      providers = makeArray<Provider*>(pool);
      for (Provider* provider : Items<Provider*>(all)) {
        if (std::strcmp(provider->vtable->cred_kind, vtable.cred_kind) == 0) push(providers, provider);
      }
    }
    return Items<Provider*>(providers);
  }
};

svn_error_t* read(void** credentials, void** iterator, void* baton, apr_hash_t* parameters, const char* realm,
                  apr_pool_t* pool) {
  *credentials = *iterator = nullptr;
  return guard([&] {
    auto& stores = *static_cast<Stores*>(baton);
    if (!stores.access.read) return;
    for (Provider* store : stores.open()) {
      check(store->vtable->first_credentials(credentials, iterator, store->provider_baton, parameters, realm, pool));
      if (*credentials) return;
    }
  });
}

svn_error_t* write(svn_boolean_t* saved, void* credentials, void* baton, apr_hash_t* parameters, const char* realm,
                   apr_pool_t* pool) {
  *saved = FALSE;
  return guard([&] {
    auto& stores = *static_cast<Stores*>(baton);
    // Not even the user name: that would replace a record in which svn keeps a password.
    if (!stores.access.write) return;
    for (Provider* store : stores.open()) {
      auto save = store->vtable->save_credentials;
      if (save && !*saved) check(save(saved, credentials, store->provider_baton, parameters, realm, pool));
    }
  });
}

}  // namespace

Provider* credentialStores(const char* kind, StoreAccess access, svn_config_t* config, apr_pool_t* pool) {
  auto* stores = make<Stores>(pool);
  *stores = {{kind, read, nullptr, write}, access, config, pool, nullptr};
  auto* provider = make<Provider>(pool);
  *provider = {&stores->vtable, stores};
  return provider;
}

}  // namespace svnjs

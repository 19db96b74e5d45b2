#pragma once

#include <apr_pools.h>

namespace svnjs {

// Sets up APR and libsvn, once for the process. They are never shut down: a worker may outlive every environment.
void initializeRuntime();

// A new pool that any thread may use, and that is never freed: for libsvn's initialisers.
apr_pool_t* processPool();

}  // namespace svnjs

#pragma once

namespace svnjs {

// Sets up APR and libsvn, once for the process. They are never shut down: a worker may outlive every environment.
void initializeRuntime();

}  // namespace svnjs

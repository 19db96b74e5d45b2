#pragma once

namespace svnjs {

// Keeps the descriptors that libsvn opens from any process that they were not meant for. Call it once APR is set up.
void keepDescriptorsPrivate();

}  // namespace svnjs

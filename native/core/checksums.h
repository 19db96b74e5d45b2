#pragma once

namespace svnjs {

// Has libsvn's SHA-1 and MD5 computed by the host's OpenSSL, if it has one. Call it before any worker starts.
void useFastChecksums();

}  // namespace svnjs

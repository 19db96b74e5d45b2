#pragma once

#include <string>
#include <vector>

namespace svnjs::windows {

// The authorities that Windows trusts to vouch for a server, as DER: the user's, the machine's and the domain's.
std::vector<std::string> systemRoots();

}  // namespace svnjs::windows

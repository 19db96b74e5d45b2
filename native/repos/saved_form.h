#pragma once

#include <string_view>

namespace svnjs::repos {

// What became of a text file that starts with these bytes, as a phrase such as "is compressed with gzip". Null if it
// is neither packed nor in a wide encoding.
const char* foreignForm(std::string_view start);

}  // namespace svnjs::repos

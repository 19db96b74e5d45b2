#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "core/call.h"

// The disk as it is. Unlike libsvn's, these follow no symbolic link and take names that are not UTF-8, which a build
// may leave behind.
namespace svnjs::disk {

// Whatever is neither a directory nor a link counts as a file.
enum class Kind : std::uint8_t { none, file, directory, link };

Kind kindOf(const std::string& path, apr_pool_t* pool);

// The paths in `directory`.
std::vector<std::string> entriesOf(const std::string& directory, apr_pool_t* pool);

// Removes `path`, if it is there, with all that is in it, read-only or not.
// It stops if `call` is given and is cancelled.
void removeTree(const std::string& path, apr_pool_t* pool, Call* call = nullptr);

}  // namespace svnjs::disk

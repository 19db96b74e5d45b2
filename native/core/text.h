#pragma once

#include <svn_string.h>

#include <string_view>

namespace svnjs {

// Whether V8 would decode `data` without loss. libsvn's own check is private.
bool isUtf8(std::string_view data);

// `text` with every CRLF and CR made LF, as Subversion stores log messages and svn:* properties.
const svn_string_t* withLineFeeds(const svn_string_t* text, apr_pool_t* pool);

}  // namespace svnjs

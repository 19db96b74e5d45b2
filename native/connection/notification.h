#pragma once

#include <svn_wc.h>

#include "core/json.h"

namespace svnjs {

// The local path or URL that a notification is about.
const char* subjectOf(const svn_wc_notify_t& notification);

namespace json {
Json notification(const svn_wc_notify_t& notification);
}

}  // namespace svnjs

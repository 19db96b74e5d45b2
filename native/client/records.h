#pragma once

#include <svn_client.h>

#include "core/json.h"

namespace svnjs {

// The local path or URL that a notification is about.
const char* subjectOf(const svn_wc_notify_t& notification);

namespace json {

// The word for an enum's `value`, from the words for all its values in order. A newer libsvn may have more.
Json word(int value, std::initializer_list<const char*> words);

Json notification(const svn_wc_notify_t& notification);
Json conflict(const svn_wc_conflict_description2_t& conflict);

}  // namespace json
}  // namespace svnjs

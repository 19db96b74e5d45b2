#pragma once

#include <svn_client.h>

#include "core/json.h"

namespace svnjs {

namespace json {

Json conflict(const svn_wc_conflict_description2_t& conflict);

}  // namespace json
}  // namespace svnjs

// Without libuuid, APR-util makes a UUID from the time, with state that two threads may share. These name
// repositories and locks, so they are random instead, as the system's are.
#include <apr_general.h>
#include <apr_uuid.h>

#include "core/stand_in.h"

STAND_IN(apr_uuid_get, void, apr_uuid_t* uuid) {
  if (apr_generate_random_bytes(uuid->data, sizeof uuid->data) != APR_SUCCESS) {
    return ORIGINAL(apr_uuid_get, apr_uuid_format)(uuid);
  }
  // Version 4, in the variant of RFC 4122.
  uuid->data[6] = (uuid->data[6] & 0x0f) | 0x40;
  uuid->data[8] = (uuid->data[8] & 0x3f) | 0x80;
}

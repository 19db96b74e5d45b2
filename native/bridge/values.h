#pragma once

#include <napi.h>

#include <memory>

#include "core/channel.h"
#include "core/value.h"

namespace svnjs {

// Copies plain data, Buffers and resource handles out of V8.
Value toValue(Napi::Value value);

// The `Batch` of lib/core/addon.ts.
Napi::Object fromBatch(Napi::Env env, Batch batch);

// Lets go of a handle's resource now rather than at garbage collection. Running calls keep theirs.
void releaseHandle(Napi::Value handle);

}  // namespace svnjs

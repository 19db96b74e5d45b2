#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace svnjs {

// Native state that outlives a call, such as a client or an open repository. JavaScript holds it by a handle.
// The last owner may be any thread, the event loop's included, so a destructor must not block.
class Resource {
 public:
  virtual ~Resource() = default;
};

// A JavaScript value copied out of V8, so that any thread may read it. Read it through Arg.
struct Value {
  enum class Type : std::uint8_t { null, boolean, number, string, bytes, array, object, resource };

  Type type = Type::null;
  double number = 0;              // boolean, number
  std::string text;               // string (as UTF-8), bytes
  std::vector<Value> items;       // array, object
  std::vector<std::string> keys;  // object: one for each item
  std::shared_ptr<Resource> resource;
};

}  // namespace svnjs

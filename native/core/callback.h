#pragma once

#include <tuple>
#include <type_traits>
#include <utility>

#include "core/error.h"

namespace svnjs {

// Makes a lambda into libsvn's pair of function and baton:
//
//   Callback receiver = [&](svn_log_entry_t* entry, apr_pool_t*) { ... };
//   check(svn_client_log5(..., receiver, &receiver, ...));
//
// The lambda takes the function's parameters without the baton, wherever that stands. What it throws is returned
// to libsvn as an error.
template <class Lambda>
class Callback {
 public:
  Callback(Lambda lambda) : lambda_(std::move(lambda)) {}

  template <class... Params>
  using Function = svn_error_t* (*)(Params...);

  template <class... Params>
  operator Function<Params...>() const {
    static_assert((std::is_same_v<Params, void*> + ...) == 1, "The function must have exactly one baton");
    return [](Params... params) {
      auto* self = static_cast<Callback*>(std::get<void*>(std::tuple(params...)));
      return guard([&] { std::apply(self->lambda_, std::tuple_cat(unlessBaton(params)...)); });
    };
  }

 private:
  static std::tuple<> unlessBaton(void*) { return {}; }
  template <class Param>
  static std::tuple<Param> unlessBaton(Param param) {
    return std::tuple<Param>(param);
  }

  Lambda lambda_;
};

}  // namespace svnjs

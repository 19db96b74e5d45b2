#pragma once

#include <svn_error.h>

#include <memory>
#include <stdexcept>
#include <string>

namespace svnjs {

// An svn_error_t in flight. JavaScript sees an SvnError.
class SvnError : public std::exception {
 public:
  // Takes ownership of `error`.
  explicit SvnError(svn_error_t* error) : error_(error, svn_error_clear) {}
  SvnError(apr_status_t code, const std::string& message)
      : SvnError(svn_error_create(code, nullptr, message.c_str())) {}

  const svn_error_t* get() const { return error_.get(); }
  bool has(apr_status_t code) const { return svn_error_find_cause(error_.get(), code) != nullptr; }
  const char* what() const noexcept override { return error_->message ? error_->message : "Subversion error"; }

 private:
  std::shared_ptr<svn_error_t> error_;
};

// Input that libsvn must not be given. JavaScript sees a TypeError.
class ArgumentError : public std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

inline void check(svn_error_t* error) {
  if (error) throw SvnError(error);
}

// Discards `error`, and tells whether there was none.
inline bool succeeded(svn_error_t* error) {
  svn_error_clear(error);
  return error == nullptr;
}

// The exception being handled, as an error that the caller owns.
svn_error_t* currentError() noexcept;

// Runs C++ under a frame of libsvn, which exceptions must not cross.
template <class Body>
svn_error_t* guard(Body&& body) noexcept {
  try {
    body();
    return SVN_NO_ERROR;
  } catch (...) {
    return currentError();
  }
}

}  // namespace svnjs

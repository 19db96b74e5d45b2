#pragma once

#include <svn_opt.h>
#include <svn_string.h>
#include <svn_types.h>

#include <functional>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/value.h"

namespace svnjs {

// Reads one argument as the type that libsvn wants, allocated in a pool.
//
// This is the one place where paths and URLs are made canonical. libsvn aborts the process on any that is not, so
// an operation never takes one from text(). A reader throws an ArgumentError that names the argument; unless it
// has a fallback or says otherwise, it does so for a missing argument too.
class Arg {
 public:
  // Told of each URL and local path that is read.
  using Observer = std::function<void(const char* target)>;

  Arg(const Value& value, const char* name, apr_pool_t* pool, const Observer* observer = nullptr);

  const Value& value() const { return *value_; }
  bool given() const { return value_->type != Value::Type::null; }
  bool isArray() const { return value_->type == Value::Type::array; }
  Arg operator[](const char* key) const;
  // The same value, for errors to call by the name that the caller knows.
  Arg named(const char* name) const { return {*value_, name, pool_, observer_}; }
  // Empty when not given.
  std::vector<Arg> items() const;
  std::vector<std::pair<const char*, Arg>> entries() const;

  bool flag(bool fallback = false) const;
  apr_int64_t integer() const;
  apr_int64_t integer(apr_int64_t fallback) const { return given() ? integer() : fallback; }
  const char* text() const;
  const char* text(const char* fallback) const { return given() ? text() : fallback; }
  // A string or a Buffer, without a copy: valid as long as the Value is.
  std::string_view view() const;
  // A string or a Buffer; null when not given.
  const svn_string_t* bytes() const;

  // The same value, whose targets the observer does not hear of.
  Arg unobserved() const {
    Arg copy = *this;
    copy.observer_ = nullptr;
    return copy;
  }

  const char* url() const;
  // The URL for a `^/path` in the repository at `reposRoot`.
  const char* urlBelow(const char* reposRoot) const;
  // Absolute. The TypeScript layer resolves it, since only there is the cwd that of the time of the call.
  const char* localPath() const;
  // A URL or a local path.
  const char* target() const;
  // A path inside a repository, given with or without a leading slash: "trunk/a" and "/trunk/a".
  const char* relpath() const;
  const char* fspath() const;

  // Arrays of const char*; null when not given.
  apr_array_header_t* texts() const;
  apr_array_header_t* localPaths() const;
  apr_array_header_t* relpaths() const;
  // All URLs or all local paths.
  apr_array_header_t* targets() const;

  const svn_opt_revision_t* revision(svn_opt_revision_kind fallback = svn_opt_revision_unspecified) const;
  const svn_opt_revision_t* revision(const svn_opt_revision_t* fallback) const {
    return given() ? revision() : fallback;
  }
  // A plain number; SVN_INVALID_REVNUM when not given.
  svn_revnum_t revnum() const { return static_cast<svn_revnum_t>(integer(SVN_INVALID_REVNUM)); }
  svn_depth_t depth(svn_depth_t fallback) const;

  // A log message, with LF line ends; null when not given.
  const char* message() const;
  const char* propName() const;
  // With LF line ends if it is an svn:* property; null when not given.
  const svn_string_t* propValue(const char* propName) const;
  // Names to svn_string_t; null when not given.
  apr_hash_t* props() const;

  template <class T>
  T choice(std::initializer_list<std::pair<std::string_view, T>> choices, T fallback) const {
    if (!given()) return fallback;
    for (const auto& [word, value] : choices) {
      if (word == view()) return value;
    }
    refuse("is not one of the known words");
  }

  template <class T>
  std::shared_ptr<T> resource() const {
    auto found = std::dynamic_pointer_cast<T>(value_->resource);
    if (!found) refuse("is closed");
    return found;
  }

  // Throws "<name> <problem>".
  [[noreturn]] void refuse(const std::string& problem) const;

 private:
  void expect(Value::Type type, const char* description) const;
  const char* canonicalUrl(const char* given) const;
  const char* observed(const char* target) const;
  apr_array_header_t* each(const char* (Arg::*reader)() const) const;

  const Value* value_;
  const char* name_;
  apr_pool_t* pool_;
  const Observer* observer_;
};

}  // namespace svnjs

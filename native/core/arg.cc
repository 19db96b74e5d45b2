#include "core/arg.h"

#include <apr_strings.h>
#include <svn_dirent_uri.h>
#include <svn_hash.h>
#include <svn_path.h>
#include <svn_props.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "core/pool.h"
#include "core/text.h"
#include "windows/paths.h"

namespace svnjs {

namespace {

using Type = Value::Type;

constexpr double kMaxSafeInteger = 9007199254740991.0;

const Value& missing() {
  // Never destroyed: a worker may still run while the process exits.
  static const Value* const value = new Value();
  return *value;
}

const char* validPropName(const char* name) {
  if (!svn_prop_name_is_valid(name)) {
    throw SvnError(SVN_ERR_CLIENT_PROPERTY_NAME, std::string("'") + name + "' is not a valid property name");
  }
  return name;
}

}  // namespace

Arg::Arg(const Value& value, const char* name, apr_pool_t* pool, const Observer* observer)
    : value_(&value), name_(name), pool_(pool), observer_(observer) {
  // What `check.revision` makes of a string, which the TypeScript layer may pass on under another name.
  if (value.keys.size() == 2 && value.keys[0] == std::string_view("\0word", 5)) {
    value_ = &value.items[0];
    name_ = value.items[1].text.c_str();
  }
}

void Arg::refuse(const std::string& problem) const { throw ArgumentError(std::string(name_) + " " + problem); }

void Arg::expect(Type type, const char* description) const {
  if (value_->type != type) refuse(std::string("must be ") + description);
}

Arg Arg::operator[](const char* key) const {
  auto found = std::find(value_->keys.begin(), value_->keys.end(), std::string_view(key));
  const Value& value = found == value_->keys.end() ? missing() : value_->items[found - value_->keys.begin()];
  return {value, key, pool_, observer_};
}

std::vector<Arg> Arg::items() const {
  std::vector<Arg> items;
  if (given()) expect(Type::array, "an array");
  items.reserve(value_->items.size());
  for (const Value& item : value_->items) items.emplace_back(item, name_, pool_, observer_);
  return items;
}

std::vector<std::pair<const char*, Arg>> Arg::entries() const {
  std::vector<std::pair<const char*, Arg>> entries;
  if (given()) expect(Type::object, "an object");
  for (size_t i = 0; i < value_->keys.size(); ++i) {
    const std::string& key = value_->keys[i];
    if (key.find('\0') != std::string::npos) refuse("must not have a NUL character in a key");
    entries.emplace_back(apr_pstrdup(pool_, key.c_str()), Arg(value_->items[i], name_, pool_, observer_));
  }
  return entries;
}

bool Arg::flag(bool fallback) const {
  if (!given()) return fallback;
  expect(Type::boolean, "a boolean");
  return value_->number != 0;
}

apr_int64_t Arg::integer() const {
  expect(Type::number, "a number");
  double number = value_->number;
  if (!(std::abs(number) <= kMaxSafeInteger) || number != std::trunc(number)) refuse("must be a whole number");
  return static_cast<apr_int64_t>(number);
}

std::string_view Arg::view() const {
  if (value_->type != Type::bytes) expect(Type::string, "a string or a Buffer");
  return value_->text;
}

const char* Arg::text() const {
  expect(Type::string, "a string");
  if (value_->text.find('\0') != std::string::npos) refuse("must not contain a NUL character");
  return apr_pstrmemdup(pool_, value_->text.data(), value_->text.size());
}

const svn_string_t* Arg::bytes() const {
  return given() ? svn_string_ncreate(view().data(), view().size(), pool_) : nullptr;
}

const char* Arg::observed(const char* target) const {
  if (observer_ && *observer_) (*observer_)(target);
  return target;
}

const char* Arg::url() const {
  const char* given = text();
  if (!svn_path_is_url(given)) refuse(std::string("must be a URL, not '") + given + "'");
  const char* escaped = svn_path_uri_autoescape(svn_path_uri_from_iri(given, pool_), pool_);
  const char* url = nullptr;
  if (!succeeded(svn_uri_canonicalize_safe(&url, nullptr, escaped, pool_, pool_)) || !svn_path_is_url(url)) {
    refuse(std::string("is not a valid URL: '") + given + "'");
  }
  // libsvn decodes a URL's path and takes the result for canonical.
  const char* path = std::strchr(std::strstr(url, "://") + 3, '/');
  const char* decoded = path ? svn_path_uri_decode(path + 1, pool_) : "";
  if (svn_path_is_backpath_present(decoded)) refuse(std::string("must not contain '..': '") + given + "'");
  if (std::strstr(url, "%00") || !svn_relpath_is_canonical(decoded) || !isUtf8(decoded)) {
    refuse(std::string("has an escape that no path can contain: '") + given + "'");
  }
  return observed(url);
}

const char* Arg::localPath() const {
  const char* given = text();
  const char* path = nullptr;
  if (svn_path_is_url(given) || !succeeded(svn_dirent_internal_style_safe(&path, nullptr, given, pool_, pool_)) ||
      !svn_dirent_is_absolute(path)) {
    refuse(std::string("must be a local path, not '") + given + "'");
  }
#ifdef _WIN32
  path = windows::truePath(path, pool_);
#endif
  return observed(path);
}

const char* Arg::target() const { return svn_path_is_url(text()) ? url() : localPath(); }

const char* Arg::relpath() const {
  const char* given = text();
  const char* path = nullptr;
  if (svn_path_is_url(given) || !succeeded(svn_relpath_canonicalize_safe(&path, nullptr, given, pool_, pool_))) {
    refuse(std::string("must be a path in the repository, not '") + given + "'");
  }
  if (svn_path_is_backpath_present(path)) refuse(std::string("must not contain '..': '") + given + "'");
  return path;
}

const char* Arg::fspath() const { return apr_pstrcat(pool_, "/", relpath(), SVN_VA_NULL); }

apr_array_header_t* Arg::each(const char* (Arg::*reader)() const) const {
  if (!given()) return nullptr;
  apr_array_header_t* array = makeArray<const char*>(pool_);
  for (const Arg& item : items()) push(array, (item.*reader)());
  return array;
}

apr_array_header_t* Arg::texts() const { return each(&Arg::text); }

apr_array_header_t* Arg::localPaths() const { return each(&Arg::localPath); }

apr_array_header_t* Arg::relpaths() const { return each(&Arg::relpath); }

apr_array_header_t* Arg::targets() const {
  apr_array_header_t* targets = each(&Arg::target);
  Items<const char*> all(targets);
  auto urls = std::count_if(all.begin(), all.end(), svn_path_is_url);
  if (urls != 0 && urls != targets->nelts) refuse("must be all URLs or all local paths");
  return targets;
}

const svn_opt_revision_t* Arg::revision(svn_opt_revision_kind fallback) const {
  auto* revision = make<svn_opt_revision_t>(pool_);
  if (!given()) {
    revision->kind = fallback;
  } else if (value_->type == Type::number) {
    revision->kind = svn_opt_revision_number;
    revision->value.number = revnum();
    if (revision->value.number < 0) refuse("must not be negative");
  } else if (value_->type == Type::object) {
    // Commit times have microseconds. The end of the millisecond lets a log entry's Date select that entry.
    revision->kind = svn_opt_revision_date;
    revision->value.date = (*this)["date"].integer() * 1000 + 999;
  } else if (svn_cstring_casecmp(text(), "WORKING") == 0) {
    revision->kind = svn_opt_revision_working;
  } else {
    svn_opt_revision_t end{};
    if (svn_opt_parse_revision(revision, &end, text(), pool_) != 0 || end.kind != svn_opt_revision_unspecified ||
        revision->kind == svn_opt_revision_unspecified) {
      refuse(std::string("must be a number, a Date, HEAD, BASE, COMMITTED, PREV, WORKING or {date}, not '") + text() +
             "'");
    }
  }
  return revision;
}

svn_depth_t Arg::depth(svn_depth_t fallback) const { return given() ? svn_depth_from_word(text()) : fallback; }

const char* Arg::message() const {
  return given() ? withLineFeeds(svn_string_create(text(), pool_), pool_)->data : nullptr;
}

const char* Arg::propName() const { return validPropName(text()); }

const svn_string_t* Arg::propValue(const char* propName) const {
  return svn_prop_needs_translation(propName) ? withLineFeeds(bytes(), pool_) : bytes();
}

apr_hash_t* Arg::props() const {
  if (!given()) return nullptr;
  apr_hash_t* props = apr_hash_make(pool_);
  for (const auto& [name, value] : entries()) svn_hash_sets(props, validPropName(name), value.propValue(name));
  return props;
}

}  // namespace svnjs

#pragma once

#include <apr_time.h>
#include <svn_string.h>
#include <svn_types.h>

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

namespace svnjs {

// A value on its way to JavaScript, as JSON text: V8 parses that twice as fast as N-API builds the same objects.
// Dates, Buffers and dictionaries travel as {"$": tag, "v": data}, which lib/core/decode.ts turns back.
class Json {
 public:
  Json() : text_("null") {}
  Json(std::nullptr_t) : Json() {}
  // Null stays null. Bytes that are not UTF-8 arrive as U+FFFD.
  Json(const char* text);
  Json(std::string_view text);
  Json(const std::string& text) : Json(std::string_view(text)) {}
  Json(const svn_string_t* text);

  // svn_boolean_t is an int, so neither it nor a revision converts by itself: see the functions below.
  template <class T, std::enable_if_t<std::is_same_v<T, bool>, int> = 0>
  Json(T value) : text_(value ? "true" : "false") {}

  // Takes `text` as JSON.
  static Json raw(std::string text) {
    Json json;
    json.text_ = std::move(text);
    return json;
  }

  const std::string& text() const { return text_; }
  bool isNull() const { return text_ == "null"; }

 private:
  std::string text_;
};

namespace json {

struct Field {
  std::string_view name;  // Ours, never a user's: it is not escaped.
  Json value;
};

Json object(std::initializer_list<Field> fields);

// The fields of two objects, each of which has some.
Json joined(const Json& first, const Json& second);

class Array {
 public:
  void add(const Json& item);
  template <class... More>
  void add(const Json& first, const Json& second, const More&... more) {
    add(first);
    add(second, more...);
  }
  // The items, with commas between.
  const std::string& items() const { return items_; }
  operator Json() const;

 private:
  std::string items_;
};

// An object with no prototype, whose keys are users' text.
class Dictionary {
 public:
  void add(const char* key, const Json& value);
  operator Json() const;

 private:
  Array pairs_;
};

// `data`, for lib/core/decode.ts to make into the type that `tag` names.
Json tagged(const char* tag, const Json& data);

inline Json boolean(svn_boolean_t value) { return value != FALSE; }
Json number(apr_int64_t value);
// A Date, for a time that is known to be there: 0 is the start of 1970.
Json instant(apr_time_t time);
// Each of these is null for libsvn's "invalid" or "unknown".
Json revision(svn_revnum_t revision);
Json size(svn_filesize_t size);
Json date(apr_time_t time);
Json tristate(svn_tristate_t value);
// The word for an enum's `value`, from the words for all its values in order. A newer libsvn may have more.
Json word(int value, std::initializer_list<const char*> words);
// A Buffer. Bulk content goes through Call::write instead.
Json bytes(std::string_view data);

}  // namespace json
}  // namespace svnjs

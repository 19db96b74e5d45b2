#include "core/json.h"

#include <svn_base64.h>

#include "core/pool.h"

namespace svnjs {

Json::Json(const char* text) : Json(text ? Json(std::string_view(text)) : Json()) {}

Json::Json(const svn_string_t* text) : Json(text ? Json(std::string_view(text->data, text->len)) : Json()) {}

Json::Json(std::string_view text) {
  text_.reserve(text.size() + 2);
  text_.push_back('"');
  size_t copied = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    auto byte = static_cast<unsigned char>(text[i]);
    if (byte >= 0x20 && byte != '"' && byte != '\\') continue;
    text_.append(text, copied, i - copied).append("\\u00");
    text_.push_back("0123456789abcdef"[byte >> 4]);
    text_.push_back("0123456789abcdef"[byte & 15]);
    copied = i + 1;
  }
  text_.append(text, copied).push_back('"');
}

namespace json {

Json tagged(const char* tag, const Json& data) {
  std::string text;
  text.reserve(data.text().size() + 24);
  text.append(R"({"$":")").append(tag).append(R"(","v":)").append(data.text()).push_back('}');
  return Json::raw(std::move(text));
}

Json object(std::initializer_list<Field> fields) {
  size_t length = 2;
  for (const Field& field : fields) length += field.name.size() + field.value.text().size() + 4;
  std::string text;
  text.reserve(length);
  text.push_back('{');
  for (const Field& field : fields) {
    text.append(text.size() > 1 ? ",\"" : "\"").append(field.name).append("\":").append(field.value.text());
  }
  text.push_back('}');
  return Json::raw(std::move(text));
}

Json joined(const Json& first, const Json& second) {
  return Json::raw(first.text().substr(0, first.text().size() - 1) + ',' + second.text().substr(1));
}

void Array::add(const Json& item) {
  if (!items_.empty()) items_.push_back(',');
  items_.append(item.text());
}

Array::operator Json() const {
  std::string text;
  text.reserve(items_.size() + 2);
  text.append(1, '[').append(items_).push_back(']');
  return Json::raw(std::move(text));
}

void Dictionary::add(const char* key, const Json& value) { pairs_.add(key, value); }

Dictionary::operator Json() const { return tagged("map", pairs_); }

Json number(apr_int64_t value) { return Json::raw(std::to_string(value)); }

Json revision(svn_revnum_t revision) { return SVN_IS_VALID_REVNUM(revision) ? number(revision) : Json(); }

Json size(svn_filesize_t size) { return size >= 0 ? number(size) : Json(); }

Json instant(apr_time_t time) { return tagged("date", number(time / 1000)); }

Json date(apr_time_t time) { return time != 0 ? instant(time) : Json(); }

Json tristate(svn_tristate_t value) { return value == svn_tristate_unknown ? Json() : value == svn_tristate_true; }

Json word(int value, std::initializer_list<const char*> words) {
  return value >= 0 && static_cast<size_t>(value) < words.size() ? words.begin()[value] : "unknown";
}

Json bytes(std::string_view data) {
  Pool pool;
  svn_string_t plain{data.data(), data.size()};
  const svn_string_t* encoded = svn_base64_encode_string2(&plain, FALSE, pool);
  return tagged("bytes", encoded);
}

}  // namespace json
}  // namespace svnjs

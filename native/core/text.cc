#include "core/text.h"

#include <svn_io.h>
#include <svn_subst.h>

#include <cstring>

#include "core/error.h"

namespace svnjs {

bool isUtf8(std::string_view data) {
  static constexpr char32_t kSmallest[] = {0, 0x80, 0x800, 0x10000};
  for (size_t i = 0; i < data.size();) {
    auto lead = static_cast<unsigned char>(data[i++]);
    if (lead < 0x80) continue;
    size_t following = lead >= 0xf8 ? 0 : lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : lead >= 0xc0 ? 1 : 0;
    if (following == 0 || data.size() - i < following) return false;
    char32_t code = lead & (0x3fU >> following);
    for (size_t end = i + following; i < end; ++i) {
      auto byte = static_cast<unsigned char>(data[i]);
      if ((byte & 0xc0) != 0x80) return false;
      code = code << 6 | (byte & 0x3f);
    }
    if (code < kSmallest[following] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) return false;
  }
  return true;
}

const svn_string_t* withLineFeeds(const svn_string_t* text, apr_pool_t* pool) {
  if (!text || !std::memchr(text->data, '\r', text->len)) return text;
  svn_stringbuf_t* result = svn_stringbuf_create_empty(pool);
  svn_stream_t* stream =
      svn_subst_stream_translated(svn_stream_from_stringbuf(result, pool), "\n", TRUE, nullptr, FALSE, pool);
  apr_size_t length = text->len;
  check(svn_stream_write(stream, text->data, &length));
  check(svn_stream_close(stream));
  return svn_string_create_from_buf(result, pool);
}

}  // namespace svnjs

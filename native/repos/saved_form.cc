#include "repos/saved_form.h"

#include <utility>

namespace svnjs::repos {

const char* foreignForm(std::string_view start) {
  using namespace std::string_view_literals;
  static constexpr std::pair<std::string_view, const char*> kSignatures[] = {
      {"\x1f\x8b"sv, "is compressed with gzip"},
      {"\x1f\x9d"sv, "is compressed with compress"},
      {"BZh"sv, "is compressed with bzip2"},
      {"\xfd\x37zXZ"sv, "is compressed with xz"},
      {"\x5d\0\0"sv, "is compressed with lzma"},
      {"LZIP"sv, "is compressed with lzip"},
      {"\x28\xb5\x2f\xfd"sv, "is compressed with zstd"},
      {"\x04\x22\x4d\x18"sv, "is compressed with lz4"},
      {"PK\x03\x04"sv, "is compressed in a zip archive"},
      {"7z\xbc\xaf"sv, "is compressed in a 7z archive"},
      {"Rar!"sv, "is compressed in a rar archive"},
      {"\xff\xfe\0\0"sv, "is in UTF-32"},
      {"\0\0\xfe\xff"sv, "is in UTF-32"},
      {"\xff\xfe"sv, "is in UTF-16"},
      {"\xfe\xff"sv, "is in UTF-16"},
  };
  for (auto [signature, form] : kSignatures) {
    if (start.substr(0, signature.size()) == signature) return form;
  }
  if (start.size() < 4) return nullptr;
  // Without a byte-order mark, by where the zeros of ASCII characters fall.
  int zeros = 0;
  for (char byte : start.substr(0, 4)) zeros = zeros * 2 + (byte == '\0');
  if (zeros == 0b0101 || zeros == 0b1010) return "is in UTF-16";
  return zeros == 0b0111 || zeros == 0b1110 ? "is in UTF-32" : nullptr;
}

}  // namespace svnjs::repos

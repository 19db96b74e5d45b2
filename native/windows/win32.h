#pragma once

#include <apr.h>

#include <memory>
#include <string>
#include <string_view>

namespace svnjs::windows {

using Handle = std::unique_ptr<void, decltype(&CloseHandle)>;

inline std::wstring toWide(std::string_view text, UINT codePage = CP_UTF8) {
  int length = static_cast<int>(text.size());
  std::wstring wide(text.size(), L'\0');
  wide.resize(MultiByteToWideChar(codePage, 0, text.data(), length, wide.data(), length));
  return wide;
}

inline std::string toUtf8(std::wstring_view wide) {
  int length = static_cast<int>(wide.size());
  std::string text(wide.size() * 3, '\0');
  text.resize(WideCharToMultiByte(CP_UTF8, 0, wide.data(), length, text.data(), length * 3, nullptr, nullptr));
  return text;
}

}  // namespace svnjs::windows

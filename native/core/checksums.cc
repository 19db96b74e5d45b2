// APR-util's SHA-1 and MD5 are plain C, and take a fifth of a checkout. OpenSSL's use the processor's own instructions.
// Only whole blocks go to OpenSSL, and the state stays APR-util's, so either can go on where the other stopped.
#include "core/checksums.h"

#include "core/stand_in.h"

#ifdef CAN_STAND_IN

#include <apr_md5.h>
#include <apr_sha1.h>
#include <svn_version.h>

#ifndef _WIN32
#include <dlfcn.h>
#endif

#include <algorithm>
#include <array>
#include <cstdint>
#include <mutex>
#include <string_view>

namespace {

constexpr size_t kBlock = 64;

// SHA1_Update or MD5_Update. Their contexts start with the digest's words, and at a block's end the rest may be zero.
using Update = int (*)(void* context, const void* data, size_t length);
Update sha1Update = nullptr;
Update md5Update = nullptr;

Update findInHost(const char* name) {
#ifdef _WIN32
  return reinterpret_cast<Update>(reinterpret_cast<void*>(GetProcAddress(GetModuleHandleW(nullptr), name)));
#else
  return reinterpret_cast<Update>(dlsym(RTLD_DEFAULT, name));
#endif
}

// `bitsLow` and `bitsHigh` count what has been digested. `slow` takes what does not fill a block.
template <size_t kWords, class Slow>
void digest(std::string_view data, apr_uint32_t (&words)[kWords], apr_uint32_t& bitsLow, apr_uint32_t& bitsHigh,
            Update fast, Slow slow) {
  size_t head = (kBlock - bitsLow / 8 % kBlock) % kBlock;
  if (!fast || data.size() < head + kBlock) return slow(data);
  if (head > 0) slow(data.substr(0, head));
  size_t whole = (data.size() - head) / kBlock * kBlock;
  std::array<apr_uint32_t, 64> context{};
  std::copy_n(words, kWords, context.begin());
  fast(context.data(), data.data() + head, whole);
  std::copy_n(context.begin(), kWords, words);
  uint64_t bits = (uint64_t{bitsHigh} << 32 | bitsLow) + uint64_t{whole} * 8;
  bitsLow = static_cast<apr_uint32_t>(bits);
  bitsHigh = static_cast<apr_uint32_t>(bits >> 32);
  slow(data.substr(head + whole));
}

}  // namespace

void svnjs::useFastChecksums() {
  static std::once_flag once;
  std::call_once(once, [] {
    sha1Update = findInHost("SHA1_Update");
    md5Update = findInHost("MD5_Update");
  });
}

STAND_IN(apr_sha1_update, void, apr_sha1_ctx_t* context, const char* data, unsigned int length) {
  digest({data, length}, context->digest, context->count_lo, context->count_hi, sha1Update, [&](std::string_view part) {
    ORIGINAL(apr_sha1_update, svn_subr_version)(context, part.data(), static_cast<unsigned int>(part.size()));
  });
}

STAND_IN(apr_md5_update, apr_status_t, apr_md5_ctx_t* context, const void* data, apr_size_t length) {
  // libsvn sets no translation, which alone could fail.
  digest({static_cast<const char*>(data), length}, context->state, context->count[0], context->count[1],
         context->xlate ? nullptr : md5Update, [&](std::string_view part) {
           ORIGINAL(apr_md5_update, svn_subr_version)(context, part.data(), part.size());
         });
  return APR_SUCCESS;
}

#else

void svnjs::useFastChecksums() {}

#endif

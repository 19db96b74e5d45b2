#include "core/pool.h"

#include <svn_pools.h>

#include <algorithm>
#include <array>
#include <mutex>
#include <new>

namespace svnjs {

namespace {

// libsvn never checks an allocation, so returning would crash. Unwinding through its frames is the lesser evil.
int onOutOfMemory(int) { throw std::bad_alloc(); }

// svn_path_compare_paths, but without its assertion that both are canonical: keys may be property names.
bool inPathOrder(const char* a, const char* b) {
  while (*a && *a == *b) ++a, ++b;
  auto rank = [](char c) { return c == '\0' ? 0 : c == '/' ? 1 : 2 + static_cast<unsigned char>(c); };
  return rank(*a) < rank(*b);
}

// APR maps each 8 KiB block afresh, which costs a small call more than its work. An allocator keeps its free blocks.
class SpareAllocators {
 public:
  apr_allocator_t* take() {
    {
      std::lock_guard lock(mutex_);
      if (count_ > 0) return spare_[--count_];
    }
    apr_allocator_t* allocator = nullptr;
    if (apr_allocator_create(&allocator) != APR_SUCCESS) throw std::bad_alloc();
    apr_allocator_max_free_set(allocator, SVN_ALLOCATOR_RECOMMENDED_MAX_FREE);
    return allocator;
  }

  void give(apr_allocator_t* allocator) {
    {
      std::lock_guard lock(mutex_);
      if (count_ < spare_.size()) {
        spare_[count_++] = allocator;
        return;
      }
    }
    apr_allocator_destroy(allocator);
  }

 private:
  std::mutex mutex_;
  std::array<apr_allocator_t*, 4> spare_{};
  size_t count_ = 0;
};

SpareAllocators& spareAllocators() {
  static auto* const spare = new SpareAllocators();
  return *spare;
}

}  // namespace

// Unmanaged, that is outside APR's global tree, which a forked hook walks while other threads may be changing it.
Pool::Pool() : allocator_(spareAllocators().take()) { apr_pool_create_unmanaged_ex(&pool_, onOutOfMemory, allocator_); }

Pool::~Pool() {
  apr_pool_destroy(pool_);
  if (allocator_) spareAllocators().give(allocator_);
}

Pool::Pool(apr_pool_t* parent) { apr_pool_create_ex(&pool_, parent, onOutOfMemory, nullptr); }

std::vector<std::pair<const char*, void*>> sortedEntries(apr_hash_t* hash) {
  std::vector<std::pair<const char*, void*>> entries;
  if (!hash) return entries;
  entries.reserve(apr_hash_count(hash));
  auto collect = [](void* list, const void* key, apr_ssize_t, const void* value) {
    static_cast<decltype(entries)*>(list)->emplace_back(static_cast<const char*>(key), const_cast<void*>(value));
    return 1;
  };
  apr_hash_do(collect, &entries, hash);
  std::sort(entries.begin(), entries.end(), [](auto& a, auto& b) { return inPathOrder(a.first, b.first); });
  return entries;
}

}  // namespace svnjs

#include "core/pool.h"

#include <svn_pools.h>

#include <algorithm>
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

}  // namespace

// Unmanaged, that is outside APR's global tree, which a forked hook walks while other threads may be changing it.
Pool::Pool() {
  apr_allocator_t* allocator = nullptr;
  if (apr_allocator_create(&allocator) != APR_SUCCESS) throw std::bad_alloc();
  apr_allocator_max_free_set(allocator, SVN_ALLOCATOR_RECOMMENDED_MAX_FREE);
  apr_pool_create_unmanaged_ex(&pool_, onOutOfMemory, allocator);
  apr_allocator_owner_set(allocator, pool_);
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

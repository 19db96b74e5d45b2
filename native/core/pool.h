#pragma once

#include <apr_hash.h>
#include <apr_pools.h>
#include <apr_tables.h>

#include <cstddef>
#include <utility>
#include <vector>

namespace svnjs {

// Owns an APR pool, which belongs to one thread at a time.
class Pool {
 public:
  // A root pool with an allocator of its own, so that calls share no lock.
  Pool();
  explicit Pool(apr_pool_t* parent);
  ~Pool();
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;

  operator apr_pool_t*() const { return pool_; }
  void clear() { apr_pool_clear(pool_); }

 private:
  apr_allocator_t* allocator_ = nullptr;
  apr_pool_t* pool_ = nullptr;
};

// A zeroed T that lives as long as `pool`.
template <class T>
T* make(apr_pool_t* pool) {
  return static_cast<T*>(apr_pcalloc(pool, sizeof(T)));
}

template <class T>
apr_array_header_t* makeArray(apr_pool_t* pool) {
  return apr_array_make(pool, 1, sizeof(T));  // NOLINT(bugprone-sizeof-expression): most items are pointers.
}

template <class T>
void push(apr_array_header_t* array, T item) {
  *static_cast<T*>(apr_array_push(array)) = item;
}

template <class T>
apr_array_header_t* arrayOf(T item, apr_pool_t* pool) {
  apr_array_header_t* array = makeArray<T>(pool);
  push<T>(array, item);
  return array;
}

// An APR array of T as a range: `for (auto* path : Items<const char*>(paths))`. Null is empty.
template <class T>
class Items {
 public:
  explicit Items(const apr_array_header_t* array)
      : first_(array ? reinterpret_cast<const T*>(array->elts) : nullptr), size_(array ? array->nelts : 0) {}
  const T* begin() const { return first_; }
  const T* end() const { return first_ + size_; }

 private:
  const T* first_;
  std::ptrdiff_t size_;
};

// The entries of a hash with string keys, in Subversion's path order. Null is empty.
std::vector<std::pair<const char*, void*>> sortedEntries(apr_hash_t* hash);

template <class T>
std::vector<std::pair<const char*, T*>> sorted(apr_hash_t* hash) {
  std::vector<std::pair<const char*, T*>> entries;
  for (auto [key, value] : sortedEntries(hash)) entries.emplace_back(key, static_cast<T*>(value));
  return entries;
}

}  // namespace svnjs

// Arithmetic on mergeinfo.
#include <svn_hash.h>
#include <svn_mergeinfo.h>

#include <vector>

#include "core/call.h"

namespace svnjs::repos {

namespace {

// `mergeinfo` is the text of a property. Parsing sorts and joins the ranges, which the arithmetic takes for granted.
svn_mergeinfo_t mergeinfoOf(const Arg& mergeinfo, apr_pool_t* pool) {
  svn_mergeinfo_t parsed = nullptr;
  check(svn_mergeinfo_parse(&parsed, mergeinfo.message(), pool));
  return parsed;
}

// The ranges that are inheritable, or those that are not.
svn_mergeinfo_t partOf(svn_mergeinfo_t mergeinfo, bool inheritable, apr_pool_t* pool) {
  svn_mergeinfo_t part = apr_hash_make(pool);
  for (auto [path, all] : sorted<svn_rangelist_t>(mergeinfo)) {
    svn_rangelist_t* ranges = makeArray<svn_merge_range_t*>(pool);
    for (auto* range : Items<svn_merge_range_t*>(all)) {
      if ((range->inheritable != FALSE) == inheritable) push(ranges, svn_merge_range_dup(range, pool));
    }
    if (ranges->nelts > 0) svn_hash_sets(part, path, ranges);
  }
  return part;
}

// Where a list has both kinds of range, libsvn's intersection and removal lose revisions and join ranges of different
// kinds. So they are given one kind at a time.
class Calculator {
 public:
  explicit Calculator(Call& call)
      : first(mergeinfoOf(call["first"], call.pool())),
        second(mergeinfoOf(call["second"], call.pool())),
        pool_(call.pool()),
        considerInheritance_(call["considerInheritance"].flag(true)) {}

  Json intersection() const {
    svn_mergeinfo_t all = apr_hash_make(pool_);
    for (bool kind : {true, false}) {
      for (svn_mergeinfo_t other : counterparts(second, kind)) {
        svn_mergeinfo_t common = nullptr;
        check(svn_mergeinfo_intersect2(&common, partOf(first, kind, pool_), other, FALSE, pool_, pool_));
        check(svn_mergeinfo_merge2(all, common, pool_, pool_));
      }
    }
    return json::mergeinfo(all);
  }

  Json difference(svn_mergeinfo_t from, svn_mergeinfo_t what) const {
    svn_mergeinfo_t all = apr_hash_make(pool_);
    for (bool kind : {true, false}) {
      svn_mergeinfo_t left = partOf(from, kind, pool_);
      for (svn_mergeinfo_t other : counterparts(what, kind)) {
        check(svn_mergeinfo_remove2(&left, other, left, FALSE, pool_, pool_));
      }
      check(svn_mergeinfo_merge2(all, left, pool_, pool_));
    }
    return json::mergeinfo(all);
  }

  svn_mergeinfo_t first;
  svn_mergeinfo_t second;

 private:
  // The parts of `mergeinfo` that ranges of this kind are compared with.
  std::vector<svn_mergeinfo_t> counterparts(svn_mergeinfo_t mergeinfo, bool inheritable) const {
    std::vector<svn_mergeinfo_t> parts = {partOf(mergeinfo, inheritable, pool_)};
    if (!considerInheritance_) parts.push_back(partOf(mergeinfo, !inheritable, pool_));
    return parts;
  }

  apr_pool_t* pool_;
  bool considerInheritance_;
};

}  // namespace

OPERATION(formatMergeinfo) {
  svn_string_t* text = nullptr;
  check(svn_mergeinfo_to_string(&text, mergeinfoOf(call["first"], call.pool()), call.pool()));
  call.setResult(text);
}

OPERATION(mergeMergeinfo) {
  Calculator given(call);
  check(svn_mergeinfo_merge2(given.first, given.second, call.pool(), call.pool()));
  call.setResult(json::mergeinfo(given.first));
}

OPERATION(intersectMergeinfo) { call.setResult(Calculator(call).intersection()); }

OPERATION(removeMergeinfo) {
  Calculator given(call);
  call.setResult(given.difference(given.first, given.second));
}

OPERATION(diffMergeinfo) {
  Calculator given(call);
  call.setResult(json::object({{"added", given.difference(given.second, given.first)},
                               {"deleted", given.difference(given.first, given.second)}}));
}

}  // namespace svnjs::repos

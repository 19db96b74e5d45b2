// Diffs and merges of texts that are in no repository.
#include <array>
#include <string>
#include <vector>

#include "repos/text_diff.h"

namespace svnjs::repos {

namespace {

// The call's `texts`, each with its item of `labels`.
template <size_t Count>
std::array<Side, Count> sidesOf(Call& call) {
  std::vector<Arg> texts = call["texts"].items();
  std::vector<Arg> labels = call["labels"].items();
  std::array<Side, Count> sides;
  for (size_t i = 0; i < Count; ++i) sides.at(i) = {nullptr, nullptr, labels.at(i).text(), texts.at(i).view()};
  return sides;
}

}  // namespace

OPERATION(diffText) {
  auto [from, to] = sidesOf<2>(call);
  DiffOutput out(call);
  TextDiffer(call, out).write("", from, to, call.pool());
  out.flush();
}

// As a working copy merges a text file. Gives whether there are conflicts.
OPERATION(mergeText) {
  apr_pool_t* pool = call.pool();
  auto [base, mine, theirs] = sidesOf<3>(call);
  const svn_diff_file_options_t* options = parseDiffOptions(call["diffOptions"].texts(), pool);
  // An untouched file takes all of their changes, even those that the options ignore.
  if (mine.text == base.text || mine.text == theirs.text) {
    call.write(theirs.text.value_or(""));
    return call.setResult(false);
  }

  const char* baseFile = Spool().hold(call, base, pool);
  const char* mineFile = Spool().hold(call, mine, pool);
  const char* theirFile = Spool().hold(call, theirs, pool);
  svn_diff_t* diff = nullptr;
  check(svn_diff_file_diff3_2(&diff, baseFile, mineFile, theirFile, options, pool));
  DiffOutput out(call);
  check(svn_diff_file_output_merge3(out, diff, baseFile, mineFile, theirFile, ("||||||| " + base.label).c_str(),
                                    ("<<<<<<< " + mine.label).c_str(), (">>>>>>> " + theirs.label).c_str(),
                                    "=======", svn_diff_conflict_display_modified_original_latest, Call::checkCancelled,
                                    &call, pool));
  out.flush();
  call.setResult(json::boolean(svn_diff_contains_conflicts(diff)));
}

}  // namespace svnjs::repos

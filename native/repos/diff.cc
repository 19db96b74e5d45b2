// What `svnlook diff` prints. That is the work of the program, not of a library.
#include <svn_hash.h>
#include <svn_props.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <string>
#include <vector>

#include "repos/changes.h"
#include "repos/subtrees.h"
#include "repos/text_diff.h"

namespace svnjs::repos {

namespace {

constexpr size_t kRuleWidth = 67;

std::string rule(char character) { return std::string(kRuleWidth, character) + "\n"; }

// "2020-01-31 12:00:00 UTC", cut from svn:date whether or not that is a date.
std::string timeOf(apr_hash_t* revprops) {
  const char* value = revprops ? svn_prop_get_value(revprops, SVN_PROP_REVISION_DATE) : nullptr;
  if (!value) return std::string(23, ' ');
  std::string date = value;
  return date.substr(0, 10) + " " + date.substr(std::min<size_t>(11, date.size()), 8) + " UTC";
}

// What follows the path in a label.
std::string stampOf(svn_fs_root_t* root, apr_pool_t* pool) {
  svn_fs_t* fs = svn_fs_root_fs(root);
  if (svn_fs_is_revision_root(root)) {
    svn_revnum_t revision = svn_fs_revision_root_revision(root);
    return "\t" + timeOf(revpropsOf(fs, revision, pool)) + " (rev " + std::to_string(revision) + ")";
  }
  const char* name = svn_fs_txn_root_name(root, pool);
  svn_fs_txn_t* txn = nullptr;
  apr_hash_t* props = nullptr;
  check(svn_fs_open_txn(&txn, fs, name, pool));
  check(svn_fs_txn_proplist(&props, txn, pool));
  return "\t" + timeOf(props) + " (txn " + name + ")";
}

class ChangePrinter {
 public:
  explicit ChangePrinter(Call& call)
      : call_(call),
        root_(call),
        pool_(call.pool()),
        out_(call),
        differ_(call, out_),
        diffAdded_(call["diffAdded"].flag(true)),
        diffDeleted_(call["diffDeleted"].flag(true)),
        diffCopyFrom_(call["diffCopyFrom"].flag()),
        showText_(!call["propertiesOnly"].flag()),
        showProps_(!call["ignoreProperties"].flag()),
        chosen_(call["paths"]),
        stamp_(stampOf(root_, pool_)) {}

  void run() {
    for (const Change& change : changesOf(call_, root_)) {
      pool_.clear();
      check(Call::checkCancelled(&call_));
      if (chosen_.given() && !chosen_.covers(change.path)) continue;
      if (change.deletes() && showText_ && diffDeleted_) printDeletion(change);
      if (change.action == 'D') continue;
      bool hasHeader = change.kind == svn_node_file && showText_ && printText(change);
      if (change.propsModified && showProps_) printProps(change, hasHeader);
      out_.flush();
    }
    out_.flush();
  }

 private:
  Side newSide(const Change& change) const { return {root_, change.path, change.path + stamp_}; }

  Side oldSide(const Location& location) {
    svn_fs_root_t* root = root_.repository().revisionRoot(location.revision, pool_);
    auto [stamp, isNew] = oldStamps_.try_emplace(location.revision);
    if (isNew) stamp->second = stampOf(root, pool_);
    return {root, location.path, location.path + stamp->second};
  }

  void printDeletion(const Change& change) {
    Side from = oldSide(change.before);
    if (kindOf(from.root, from.path, pool_) != svn_node_file) return;
    Side to = newSide(change);
    to.root = nullptr;
    printFile(std::string("Deleted: ") + change.path, from, to, true);
  }

  bool printText(const Change& change) {
    std::string path = change.path;
    if (!change.adds()) {
      return change.textModified && printFile("Modified: " + path, oldSide(change.before), newSide(change), false);
    }
    std::string title = change.copyFrom ? "Copied: " + path + " (from rev " + std::to_string(change.copyFrom.revision) +
                                              ", " + change.copyFrom.path + ")"
                                        : "Added: " + path;
    bool titleAlone = diffAdded_ && !change.propsModified;
    if (change.copyFrom && diffCopyFrom_) {
      return change.textModified && printFile(title, oldSide(change.copyFrom), newSide(change), titleAlone);
    }
    Side nothing{nullptr, change.path, path + "\t" + timeOf(nullptr) + " (rev 0)"};
    return diffAdded_ && printFile(title, nothing, newSide(change), titleAlone);
  }

  // Tells whether it printed the "---" and "+++" lines. If `titleAlone`, the title is printed with no differences too.
  bool printFile(const std::string& title, const Side& from, const Side& to, bool titleAlone) {
    std::string header = title + "\n" + rule('=');
    if (isBinary(from.root, from.path, pool_) || isBinary(to.root, to.path, pool_)) {
      out_ << header << "(Binary files differ)\n\n";
      return false;
    }
    bool differs = differ_.write(header, from, to, pool_);
    if (differs) out_ << "\n";
    if (!differs && titleAlone) out_ << header;
    return differs;
  }

  void printProps(const Change& change, bool hasHeader) {
    Side from = oldSide(change.copyFrom ? change.copyFrom : change.before);
    bool hasPast = !change.adds() || (change.copyFrom && diffCopyFrom_);
    apr_hash_t* before = hasPast ? propsOf(from.root, from.path, pool_) : apr_hash_make(pool_);
    apr_array_header_t* differences = nullptr;
    check(svn_prop_diffs(&differences, propsOf(root_, change.path, pool_), before, pool_));
    std::map<std::string_view, const svn_string_t*> values;
    for (const svn_prop_t& prop : Items<svn_prop_t>(differences)) {
      if (svn_property_kind2(prop.name) == svn_prop_regular_kind) values.emplace(prop.name, prop.value);
    }
    if (values.empty()) return;

    if (!hasHeader) {
      out_ << "Index: " << change.path << "\n" << rule('=');
      out_ << "--- " << from.label << "\n+++ " << newSide(change).label << "\n";
    }
    out_ << "\nProperty changes on: " << change.path << "\n" << rule('_');
    for (auto [name, value] : values) {
      printProp(name, static_cast<const svn_string_t*>(svn_hash_gets(before, name.data())), value);
    }
  }

  void printProp(std::string_view name, const svn_string_t* from, const svn_string_t* to) {
    out_ << (!from ? "Added: " : !to ? "Deleted: " : "Modified: ") << name << "\n";
    if (!from) from = svn_string_create_empty(pool_);
    if (!to) to = svn_string_create_empty(pool_);
    svn_diff_t* diff = nullptr;
    check(svn_diff_mem_string_diff(&diff, from, to, svn_diff_file_options_create(pool_), pool_));
    check(svn_diff_mem_string_output_unified3(out_, diff, FALSE, "##", nullptr, nullptr, "UTF-8", from, to, -1,
                                              Call::checkCancelled, &call_, pool_));
  }

  Call& call_;
  Root root_;
  // Cleared for each change.
  Pool pool_;
  DiffOutput out_;
  TextDiffer differ_;
  const bool diffAdded_;
  const bool diffDeleted_;
  const bool diffCopyFrom_;
  const bool showText_;
  const bool showProps_;
  const Subtrees chosen_;
  // What follows the path in a label, for this root and for revisions.
  std::string stamp_;
  std::map<svn_revnum_t, std::string> oldStamps_;
};

}  // namespace

OPERATION(rootDiff) { ChangePrinter(call).run(); }

NODE_OPERATION(rootDiffFile) {
  Root root(call);
  apr_pool_t* pool = root.pool();
  std::vector<Arg> labels = call["labels"].items();
  auto sideOf = [&](svn_fs_root_t* tree, const char* path, size_t index) {
    // For its error, which names a path that is not a file.
    lengthOf(tree, path, pool);
    return Side{tree, path, labels.empty() ? path + stampOf(tree, pool) : labels.at(index).text()};
  };
  Side to = sideOf(root, call["path"].relpath(), 1);
  Side from = sideOf(root.other(call["other"]), call["otherPath"].relpath(), 0);

  DiffOutput out(call);
  TextDiffer differ(call, out);
  svn_boolean_t differs = FALSE;
  check(svn_fs_contents_different(&differs, from.root, from.path, to.root, to.path, pool));
  if (!differs) return;
  if (isBinary(from.root, from.path, pool) || isBinary(to.root, to.path, pool)) {
    out << "(Binary files differ)\n";
  } else {
    differ.write("", from, to, pool);
  }
  out.flush();
}

}  // namespace svnjs::repos

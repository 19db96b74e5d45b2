#include <svn_diff.h>

#include <algorithm>
#include <map>

#include "client/outcome.h"
#include "client/targets.h"

namespace svnjs {

namespace {

// libsvn reads patches only from files. This one is deleted with `pool`.
const char* temporaryFile(std::string_view content, apr_pool_t* pool) {
  const char* path = nullptr;
  apr_file_t* file = nullptr;
  check(svn_io_open_unique_file3(&file, &path, nullptr, svn_io_file_del_on_pool_cleanup, pool, pool));
  check(svn_io_file_write_full(file, content.data(), content.size(), nullptr, pool));
  check(svn_io_file_close(file, pool));
  return path;
}

// Whether this is a diff with no text to show, as of a binary or an empty file. libsvn finds no patch in one.
bool namesFiles(std::string_view text) {
  for (std::string start : {"Index: ", "Binary files ", "Only in "}) {
    if (text.substr(0, start.size()) == start || text.find('\n' + start) != std::string_view::npos) return true;
  }
  return false;
}

// Calls `visit` for each file in the patch `text`, and gives the path of a copy that lasts as long as `parent`.
// libsvn skips what it does not understand, so finding no diff at all is an error.
template <class Visit>
const char* readPatches(std::string_view text, bool reverse, const std::string& name, apr_pool_t* parent, Visit visit) {
  const char* path = temporaryFile(text, parent);
  Pool filePool(parent);
  svn_patch_file_t* file = nullptr;
  check(svn_diff_open_patch_file(&file, path, filePool));
  for (bool first = true;; first = false) {
    Pool pool(static_cast<apr_pool_t*>(filePool));
    svn_patch_t* patch = nullptr;
    svn_error_t* error = svn_diff_parse_next_patch(&patch, file, reverse, FALSE, pool, pool);
    if (error && error->apr_err == APR_EINVAL) {
      error = svn_error_quick_wrap(error, (name + " has a file name that is not in UTF-8").c_str());
    }
    check(error);
    if (!patch && first && !namesFiles(text)) {
      throw SvnError(SVN_ERR_DIFF_UNEXPECTED_DATA,
                     name + " holds no patch: it has no unified diff with --- and +++ lines");
    }
    if (!patch) return path;
    visit(*patch, pool);
  }
}

Json lineNumber(svn_linenum_t number) { return json::number(static_cast<apr_int64_t>(number)); }

using LineReader = decltype(&svn_diff_hunk_readline_original_text);

Json hunkText(svn_diff_hunk_t* hunk, LineReader readLine, apr_pool_t* parent) {
  std::string text;
  for (svn_boolean_t atEnd = FALSE; !atEnd;) {
    Pool pool(parent);
    svn_stringbuf_t* line = nullptr;
    const char* lineEnd = nullptr;
    check(readLine(hunk, &line, &lineEnd, &atEnd, pool, pool));
    text.append(line->data, line->len).append(lineEnd ? lineEnd : "");
  }
  svn_string_t value{text.data(), text.size()};
  return json::propValue(&value);
}

Json hunks(const apr_array_header_t* hunks, apr_pool_t* pool) {
  json::Array records;
  for (auto* hunk : Items<svn_diff_hunk_t*>(hunks)) {
    records.add(json::object({{"originalStart", lineNumber(svn_diff_hunk_get_original_start(hunk))},
                              {"originalLength", lineNumber(svn_diff_hunk_get_original_length(hunk))},
                              {"modifiedStart", lineNumber(svn_diff_hunk_get_modified_start(hunk))},
                              {"modifiedLength", lineNumber(svn_diff_hunk_get_modified_length(hunk))},
                              {"leadingContext", lineNumber(svn_diff_hunk_get_leading_context(hunk))},
                              {"trailingContext", lineNumber(svn_diff_hunk_get_trailing_context(hunk))},
                              {"originalText", hunkText(hunk, svn_diff_hunk_readline_original_text, pool)},
                              {"modifiedText", hunkText(hunk, svn_diff_hunk_readline_modified_text, pool)}}));
  }
  return records;
}

// libsvn's "unchanged" means that the patch does not say.
Json operation(svn_diff_operation_kind_t kind) {
  return json::word(kind, {"modified", "added", "deleted", "copied", "moved", "modified"});
}

Json hunkOutcome(const svn_wc_notify_t& event, const char* status) {
  bool applied = event.action == svn_wc_notify_patch_applied_hunk;
  return json::object({{"path", json::localPath(event.path)},
                       {"propName", event.prop_name},
                       {"status", status},
                       {"originalStart", lineNumber(event.hunk_original_start)},
                       {"originalLength", lineNumber(event.hunk_original_length)},
                       {"modifiedStart", lineNumber(event.hunk_modified_start)},
                       {"modifiedLength", lineNumber(event.hunk_modified_length)},
                       {"matchedLine", applied ? lineNumber(event.hunk_matched_line) : Json()},
                       {"fuzz", lineNumber(applied ? event.hunk_fuzz : 0)}});
}

// What became of each path. A patch may name one several times, and then the last of these that holds counts.
class PathOutcomes {
 public:
  enum class Kind : std::uint8_t { unchanged, patched, skipped, conflicted };

  void add(const svn_wc_notify_t& event) {
    auto [found, isNew] = kinds_.emplace(event.path, kindOf(event));
    if (isNew) order_.emplace_back(event.path);
    found->second = std::max(found->second, kindOf(event));
  }

  Json paths(std::initializer_list<Kind> kinds) const {
    json::Array paths;
    for (const std::string& path : order_) {
      if (std::count(kinds.begin(), kinds.end(), kinds_.at(path)) > 0) paths.add(json::localPath(path.c_str()));
    }
    return paths;
  }

 private:
  static Kind kindOf(const svn_wc_notify_t& event) {
    if (event.action == svn_wc_notify_skip) return Kind::skipped;
    if (isConflict(event)) return Kind::conflicted;
    bool unchanged = event.action == svn_wc_notify_patch && event.content_state == svn_wc_notify_state_unchanged &&
                     event.prop_state == svn_wc_notify_state_unchanged;
    return unchanged ? Kind::unchanged : Kind::patched;
  }

  std::map<std::string, Kind> kinds_;
  std::vector<std::string> order_;
};

}  // namespace

OPERATION(parsePatch) {
  readPatches(
      call["patch"].view(), call["reverse"].flag(), "The text", call.pool(),
      [&](const svn_patch_t& patch, apr_pool_t* pool) {
        json::Array props;
        for (auto [name, prop] : sorted<svn_prop_patch_t>(patch.prop_patches)) {
          props.add(json::object(
              {{"name", name}, {"operation", operation(prop->operation)}, {"hunks", hunks(prop->hunks, pool)}}));
        }
        call.emit(json::object({{"oldFilename", patch.old_filename},
                                {"newFilename", patch.new_filename},
                                {"operation", operation(patch.operation)},
                                {"binary", patch.binary_patch != nullptr},
                                {"hunks", hunks(patch.hunks, pool)},
                                {"propPatches", props}}));
      });
}

OPERATION(patch) {
  Context client(call);
  const char* wcPath = changedTarget(call["wcPath"].localPath(), client.pool());
  const char* file = readPatches(call.ask("readPatch").text, false, std::string("'") + call["patchFile"].text() + "'",
                                 client.pool(), [](const svn_patch_t&, apr_pool_t*) {});

  PathOutcomes paths;
  json::Array outcomes;
  client.observe([&](const svn_wc_notify_t& event) {
    switch (event.action) {
      case svn_wc_notify_patch_applied_hunk: return outcomes.add(hunkOutcome(event, "applied"));
      case svn_wc_notify_patch_rejected_hunk: return outcomes.add(hunkOutcome(event, "rejected"));
      case svn_wc_notify_patch_hunk_already_applied: return outcomes.add(hunkOutcome(event, "alreadyApplied"));
      default: return paths.add(event);
    }
  });
  check(svn_client_patch(file, wcPath, call["dryRun"].flag(), static_cast<int>(call["stripCount"].integer(0)),
                         call["reverse"].flag(), call["ignoreWhitespace"].flag(), TRUE, nullptr, nullptr, client,
                         client.pool()));
  using Kind = PathOutcomes::Kind;
  call.setResult(json::object({{"patched", paths.paths({Kind::patched})},
                               {"conflicts", paths.paths({Kind::conflicted})},
                               {"skipped", paths.paths({Kind::skipped, Kind::unchanged})},
                               {"hunks", outcomes}}));
}

}  // namespace svnjs

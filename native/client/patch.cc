#include <svn_diff.h>

#include "client/outcome.h"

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

// Calls `visit` for each file in the patch. libsvn skips what it does not understand, so finding none is an error.
template <class Visit>
void readPatches(const char* path, bool reverse, const std::string& name, apr_pool_t* parent, Visit visit) {
  Pool filePool(parent);
  svn_patch_file_t* file = nullptr;
  check(svn_diff_open_patch_file(&file, path, filePool));
  for (bool first = true;; first = false) {
    Pool pool(static_cast<apr_pool_t*>(filePool));
    svn_patch_t* patch = nullptr;
    check(svn_diff_parse_next_patch(&patch, file, reverse, FALSE, pool, pool));
    if (!patch && first) {
      throw SvnError(SVN_ERR_DIFF_UNEXPECTED_DATA,
                     name + " holds no patch: it has no unified diff with --- and +++ lines");
    }
    if (!patch) return;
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

}  // namespace

OPERATION(parsePatch) {
  const char* file = temporaryFile(call["patch"].view(), call.pool());
  readPatches(file, call["reverse"].flag(), "The text", call.pool(), [&](const svn_patch_t& patch, apr_pool_t* pool) {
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
  const char* wcPath = call["wcPath"].localPath();
  const char* file = temporaryFile(call.ask("readPatch").text, client.pool());
  readPatches(file, false, std::string("'") + call["patchFile"].text() + "'", client.pool(),
              [](const svn_patch_t&, apr_pool_t*) {});

  json::Array patched;
  json::Array conflicts;
  json::Array skipped;
  json::Array outcomes;
  client.observe([&](const svn_wc_notify_t& event) {
    switch (event.action) {
      case svn_wc_notify_patch_applied_hunk: return outcomes.add(hunkOutcome(event, "applied"));
      case svn_wc_notify_patch_rejected_hunk: return outcomes.add(hunkOutcome(event, "rejected"));
      case svn_wc_notify_patch_hunk_already_applied: return outcomes.add(hunkOutcome(event, "alreadyApplied"));
      case svn_wc_notify_skip: return skipped.add(json::localPath(event.path));
      default: return (isConflict(event) ? conflicts : patched).add(json::localPath(event.path));
    }
  });
  check(svn_client_patch(file, wcPath, call["dryRun"].flag(), static_cast<int>(call["stripCount"].integer(0)),
                         call["reverse"].flag(), call["ignoreWhitespace"].flag(), TRUE, nullptr, nullptr, client,
                         client.pool()));
  call.setResult(
      json::object({{"patched", patched}, {"conflicts", conflicts}, {"skipped", skipped}, {"hunks", outcomes}}));
}

}  // namespace svnjs

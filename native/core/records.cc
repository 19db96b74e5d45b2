#include "core/records.h"

#include <svn_dirent_uri.h>
#include <svn_path.h>
#include <svn_time.h>

#include "core/error.h"
#include "core/pool.h"
#include "core/text.h"

namespace svnjs::json {

Json localPath(const char* path) {
#ifdef _WIN32
  if (path && *path) return svn_dirent_local_style(path, Pool());
#endif
  return path;
}

Json target(const char* target) { return target && svn_path_is_url(target) ? target : localPath(target); }

Json kind(svn_node_kind_t kind) { return svn_node_kind_to_word(kind); }

Json depth(svn_depth_t depth) { return svn_depth_to_word(depth); }

Json checksum(const svn_checksum_t* checksum, apr_pool_t* pool) {
  return checksum ? svn_checksum_to_cstring_display(checksum, pool) : nullptr;
}

Json propValue(const svn_string_t* value) {
  if (!value) return nullptr;
  std::string_view data(value->data, value->len);
  return isUtf8(data) ? Json(data) : bytes(data);
}

Json props(apr_hash_t* props) {
  Dictionary result;
  for (auto [name, value] : sorted<const svn_string_t>(props)) result.add(name, propValue(value));
  return result;
}

Json date(const svn_string_t* text, apr_pool_t* pool) {
  apr_time_t time = 0;
  return text && succeeded(svn_time_from_cstring(&time, text->data, pool)) ? instant(time) : Json();
}

Json lock(const svn_lock_t* lock, const char* reposPath) {
  if (!lock) return nullptr;
  return object({{"path", reposPath ? reposPath : lock->path},
                 {"token", lock->token},
                 {"owner", lock->owner},
                 {"comment", lock->comment},
                 {"isDavComment", boolean(lock->is_dav_comment)},
                 {"creationDate", date(lock->creation_date)},
                 {"expirationDate", date(lock->expiration_date)}});
}

Json dirEntry(const char* path, const char* reposPath, const svn_dirent_t& dirent, const svn_lock_t* lock,
              Json external) {
  return object({{"path", path},
                 {"reposPath", reposPath},
                 {"kind", kind(dirent.kind)},
                 {"size", dirent.kind == svn_node_file ? size(dirent.size) : Json()},
                 {"hasProps", boolean(dirent.has_props)},
                 {"changedRevision", revision(dirent.created_rev)},
                 {"changedDate", date(dirent.time)},
                 {"changedAuthor", dirent.last_author},
                 {"lock", json::lock(lock)},
                 {"external", std::move(external)}});
}

Json changedPath(const char* path, const svn_log_changed_path2_t& change) {
  Json copyFrom;
  if (change.copyfrom_path) {
    copyFrom = object({{"path", change.copyfrom_path}, {"revision", revision(change.copyfrom_rev)}});
  }
  return object({{"path", path},
                 {"action", std::string_view(&change.action, 1)},
                 {"kind", kind(change.node_kind)},
                 {"textModified", tristate(change.text_modified)},
                 {"propsModified", tristate(change.props_modified)},
                 {"copyFrom", std::move(copyFrom)}});
}

Json mergeinfo(svn_mergeinfo_t mergeinfo) {
  Dictionary sources;
  for (auto [path, rangelist] : sorted<svn_rangelist_t>(mergeinfo)) {
    Array ranges;
    for (auto* range : Items<svn_merge_range_t*>(rangelist)) {
      ranges.add(object({{"start", revision(range->start)},
                         {"end", revision(range->end)},
                         {"inheritable", boolean(range->inheritable)}}));
    }
    sources.add(path, ranges);
  }
  return sources;
}

Json errorChain(const svn_error_t* error) {
  if (!error) return nullptr;
  // A maintainer's build of libsvn adds links that only trace the call stack.
  SvnError purged(svn_error_purge_tracing(svn_error_dup(error)));
  Array chain;
  for (const svn_error_t* link = purged.get(); link; link = link->child) {
    char buffer[256];
    chain.add(object({{"code", svn_error_symbolic_name(link->apr_err)},
                      {"errno", number(link->apr_err)},
                      {"message", svn_err_best_message(link, buffer, sizeof buffer)}}));
  }
  return chain;
}

}  // namespace svnjs::json

#include "core/log_receiver.h"

#include <svn_hash.h>
#include <svn_props.h>
#include <svn_time.h>

namespace svnjs {

namespace {

const svn_string_t* revprop(const svn_log_entry_t& entry, const char* name) {
  return entry.revprops ? static_cast<const svn_string_t*>(svn_hash_gets(entry.revprops, name)) : nullptr;
}

}  // namespace

// Logs are the largest results, so an entry travels as a row without names. lib/core/rows.ts reads it.
Json json::logEntry(const svn_log_entry_t& entry, bool withPaths, int mergeDepth, apr_pool_t* pool) {
  Array revprops;
  for (auto [name, value] : sorted<const svn_string_t>(entry.revprops)) revprops.add(name, propValue(value));
  Array changes;
  for (auto [path, change] : sorted<svn_log_changed_path2_t>(entry.changed_paths2)) {
    changes.add(path, std::string_view(&change->action, 1), kind(change->node_kind), tristate(change->text_modified),
                tristate(change->props_modified), change->copyfrom_path);
    if (change->copyfrom_path) changes.add(revision(change->copyfrom_rev));
  }
  apr_time_t time = 0;
  const svn_string_t* date = revprop(entry, SVN_PROP_REVISION_DATE);
  bool dated = date && succeeded(svn_time_from_cstring(&time, date->data, pool));
  Array row;
  row.add(revision(entry.revision), dated ? number(time / 1000) : Json(), revprops, withPaths ? Json(changes) : Json(),
          number(mergeDepth), boolean(entry.subtractive_merge));
  return tagged("logEntry", row);
}

bool isListed(const svn_log_entry_t& entry) { return entry.revision != 0 || revprop(entry, SVN_PROP_REVISION_LOG); }

void LogReceiver::operator()(svn_log_entry_t* entry, apr_pool_t* pool) {
  if (!SVN_IS_VALID_REVNUM(entry->revision)) {
    --mergeDepth_;
    return;
  }
  if (isListed(*entry)) call_.emit(json::logEntry(*entry, withPaths_, mergeDepth_, pool));
  if (entry->has_children) ++mergeDepth_;
}

apr_array_header_t* logRevprops(const Arg& revprops, apr_pool_t* pool) {
  if (revprops.given()) return revprops.isArray() ? revprops.texts() : nullptr;
  apr_array_header_t* names = makeArray<const char*>(pool);
  for (const char* name : {SVN_PROP_REVISION_AUTHOR, SVN_PROP_REVISION_DATE, SVN_PROP_REVISION_LOG}) push(names, name);
  return names;
}

}  // namespace svnjs

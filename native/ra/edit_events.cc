#include "ra/edit_events.h"

#include <svn_props.h>

#include "ra/windows.h"

namespace svnjs::ra {

namespace {

// The baton of a directory or a file.
struct Node {
  EditEvents* events;
  apr_int64_t id;
};

Node& nodeOf(void* baton) { return *static_cast<Node*>(baton); }

// The events that share a shape differ only in their type, which is a template's argument.
constexpr char kAddDirectory[] = "addDirectory";
constexpr char kAddFile[] = "addFile";
constexpr char kOpenDirectory[] = "openDirectory";
constexpr char kOpenFile[] = "openFile";
constexpr char kAbsentDirectory[] = "absentDirectory";
constexpr char kAbsentFile[] = "absentFile";

}  // namespace

struct EditFunctions {
  static Json newNode(EditEvents* events, void** baton, apr_pool_t* pool) {
    auto* node = make<Node>(pool);
    *node = {events, ++events->lastNode_};
    *baton = node;
    return json::number(node->id);
  }

  static svn_error_t* setTargetRevision(void* edit, svn_revnum_t revision, apr_pool_t*) {
    return guard([&] {
      static_cast<EditEvents*>(edit)->emit(
          json::object({{"type", "setTargetRevision"}, {"revision", json::revision(revision)}}));
    });
  }

  static svn_error_t* openRoot(void* edit, svn_revnum_t base, apr_pool_t* pool, void** root) {
    return guard([&] {
      auto* events = static_cast<EditEvents*>(edit);
      base = events->rootRevision_.value_or(base);
      events->emit(json::object(
          {{"type", "openRoot"}, {"child", newNode(events, root, pool)}, {"revision", json::revision(base)}}));
    });
  }

  template <const char* type>
  static svn_error_t* add(const char* path, void* parent, const char* copyPath, svn_revnum_t copyRevision,
                          apr_pool_t* pool, void** child) {
    return guard([&] {
      auto [events, id] = nodeOf(parent);
      Json copyFrom;
      if (copyPath) copyFrom = json::object({{"path", copyPath}, {"revision", json::revision(copyRevision)}});
      events->emit(json::object({{"type", type},
                                 {"node", json::number(id)},
                                 {"child", newNode(events, child, pool)},
                                 {"path", path},
                                 {"copyFrom", copyFrom}}));
    });
  }

  template <const char* type>
  static svn_error_t* open(const char* path, void* parent, svn_revnum_t base, apr_pool_t* pool, void** child) {
    return guard([&] {
      auto [events, id] = nodeOf(parent);
      events->emit(json::object({{"type", type},
                                 {"node", json::number(id)},
                                 {"child", newNode(events, child, pool)},
                                 {"path", path},
                                 {"revision", json::revision(base)}}));
    });
  }

  template <const char* type>
  static svn_error_t* absent(const char* path, void* parent, apr_pool_t*) {
    return guard([&] {
      auto [events, id] = nodeOf(parent);
      events->emit(json::object({{"type", type}, {"node", json::number(id)}, {"path", path}}));
    });
  }

  static svn_error_t* deleteEntry(const char* path, svn_revnum_t revision, void* parent, apr_pool_t*) {
    return guard([&] {
      auto [events, id] = nodeOf(parent);
      events->emit(json::object({{"type", "deleteEntry"},
                                 {"node", json::number(id)},
                                 {"path", path},
                                 {"revision", json::revision(revision)}}));
    });
  }

  static svn_error_t* changeProp(void* node, const char* name, const svn_string_t* value, apr_pool_t*) {
    return guard([&] {
      auto [events, id] = nodeOf(node);
      if (!events->entryProps_ && svn_property_kind2(name) != svn_prop_regular_kind) return;
      events->emit(json::object(
          {{"type", "changeProp"}, {"node", json::number(id)}, {"name", name}, {"value", json::propValue(value)}}));
    });
  }

  static svn_error_t* window(svn_txdelta_window_t* window, void* file) {
    return guard([&] { emitWindow(nodeOf(file).events->call_, nodeOf(file).id, window); });
  }

  static svn_error_t* applyTextDelta(void* file, const char* baseChecksum, apr_pool_t*,
                                     svn_txdelta_window_handler_t* handler, void** baton) {
    *handler = window;
    *baton = file;
    return withChecksum("applyTextDelta", file, baseChecksum);
  }

  static svn_error_t* closeFile(void* file, const char* checksum, apr_pool_t*) {
    return withChecksum("closeFile", file, checksum);
  }

  static svn_error_t* closeDirectory(void* directory, apr_pool_t*) {
    return guard([&] {
      auto [events, id] = nodeOf(directory);
      events->emit(json::object({{"type", "closeDirectory"}, {"node", json::number(id)}}));
    });
  }

  static svn_error_t* withChecksum(const char* type, void* file, const char* checksum) {
    return guard([&] {
      auto [events, id] = nodeOf(file);
      events->emit(json::object({{"type", type}, {"node", json::number(id)}, {"checksum", checksum}}));
    });
  }
};

EditEvents::EditEvents(Call& call, Exchange& ra)
    : call_(call), ra_(ra), entryProps_(call["entryProps"].flag()), editor_(svn_delta_default_editor(ra.pool())) {
  editor_->set_target_revision = EditFunctions::setTargetRevision;
  editor_->open_root = EditFunctions::openRoot;
  editor_->delete_entry = EditFunctions::deleteEntry;
  editor_->add_directory = EditFunctions::add<kAddDirectory>;
  editor_->open_directory = EditFunctions::open<kOpenDirectory>;
  editor_->change_dir_prop = EditFunctions::changeProp;
  editor_->close_directory = EditFunctions::closeDirectory;
  editor_->absent_directory = EditFunctions::absent<kAbsentDirectory>;
  editor_->add_file = EditFunctions::add<kAddFile>;
  editor_->open_file = EditFunctions::open<kOpenFile>;
  editor_->apply_textdelta = EditFunctions::applyTextDelta;
  editor_->change_file_prop = EditFunctions::changeProp;
  editor_->close_file = EditFunctions::closeFile;
  editor_->absent_file = EditFunctions::absent<kAbsentFile>;
  ra.converse();
}

void EditEvents::emit(const Json& event) {
  ra_.begin();
  call_.emit(event);
}

}  // namespace svnjs::ra

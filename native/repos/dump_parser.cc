// The records of a dump. A node's content follows its record, as bytes: before each piece comes its length as a
// record, and after the last a zero.
#include <apr_strings.h>
#include <svn_hash.h>
#include <svn_props.h>
#include <svn_repos.h>

#include <algorithm>
#include <cstring>
#include <initializer_list>
#include <string>
#include <string_view>

#include "core/text.h"
#include "repos/dump_reader.h"

namespace svnjs::repos {

namespace {

// A revision or a node, which is emitted once its properties are known. It lives in libsvn's pool for the record.
struct DumpRecord {
  class DumpParser* parser;
  apr_pool_t* pool;
  apr_hash_t* headers;
  // Null for a revision.
  const char* path;
  // Null if it has no block of properties.
  apr_hash_t* props;
  apr_array_header_t* deletedProps;

  const char* header(const char* name) const { return static_cast<const char*>(svn_hash_gets(headers, name)); }
  bool says(const char* name) const { return header(name) && std::strcmp(header(name), "true") == 0; }

  [[noreturn]] void refuse(const char* name) const {
    throwMalformed(header(name) ? std::string("'") + header(name) + "' cannot be the value of " + name
                                : std::string("a node has no ") + name);
  }

  // Null if there is no such header.
  const char* oneOf(const char* name, std::initializer_list<std::string_view> words) const {
    const char* word = header(name);
    if (word && std::find(words.begin(), words.end(), word) == words.end()) refuse(name);
    return word;
  }

  Json number(const char* name) const {
    apr_int64_t value = 0;
    if (!header(name)) return nullptr;
    if (!succeeded(svn_cstring_strtoi64(&value, header(name), 0, APR_INT64_MAX, 10))) refuse(name);
    return json::number(value);
  }

  Json allHeaders() const {
    json::Dictionary all;
    for (auto [name, value] : sorted<const char>(headers)) all.add(name, value);
    return all;
  }
};

class DumpParser {
 public:
  explicit DumpParser(Call& call) : call_(call), dump_(call) {}

  void run() {
    svn_repos_parse_fns3_t parser{};
    parser.magic_header_record = [](int version, void* parser, apr_pool_t*) {
      return guard([&] { self(parser).version_ = version; });
    };
    parser.uuid_record = [](const char* uuid, void* parser, apr_pool_t*) {
      return guard([&] { self(parser).emitUuid(uuid); });
    };
    parser.new_revision_record = [](void** revision, apr_hash_t* headers, void* parser, apr_pool_t* pool) {
      return guard([&] { *revision = self(parser).startRevision(headers, pool); });
    };
    parser.new_node_record = [](void** node, apr_hash_t* headers, void* revision, apr_pool_t* pool) {
      return guard([&] { *node = record(revision).parser->startNode(headers, pool); });
    };
    parser.set_revision_property =
        parser.set_node_property = [](void* baton, const char* name, const svn_string_t* value) {
          return guard([&] {
            DumpRecord& owner = pending(baton);
            svn_hash_sets(owner.props, apr_pstrdup(owner.pool, name), svn_string_dup(value, owner.pool));
          });
        };
    parser.delete_node_property = [](void* node, const char* name) {
      return guard([&] { push<const char*>(pending(node).deletedProps, apr_pstrdup(pending(node).pool, name)); });
    };
    // Also for a block of properties in the oldest format, which no header announces.
    parser.remove_node_props = [](void* node) {
      return guard([&] { pending(node).props = apr_hash_make(pending(node).pool); });
    };
    parser.set_fulltext = [](svn_stream_t** content, void* node) {
      return guard([&] { *content = pending(node).parser->startContent(pending(node)); });
    };
    parser.close_node =
        parser.close_revision = [](void* baton) { return guard([&] { record(baton).parser->emitPending(); }); };
    check(dump_.located(
        svn_repos_parse_dumpstream3(dump_, &parser, this, TRUE, Call::checkCancelled, &call_, call_.pool())));
  }

 private:
  static DumpParser& self(void* baton) { return *static_cast<DumpParser*>(baton); }

  static DumpRecord& record(void* baton) {
    if (!baton) throwMalformed("a record outside any revision");
    return *static_cast<DumpRecord*>(baton);
  }

  static DumpRecord& pending(void* baton) {
    DumpRecord& found = record(baton);
    if (found.parser->pending_ != &found) throwMalformed("content outside any revision or node");
    return found;
  }

  DumpRecord* start(apr_hash_t* headers, const char* path, bool hasProps, apr_pool_t* pool) {
    // libsvn's headers last only until it reads the next ones.
    apr_hash_t* kept = apr_hash_make(pool);
    for (auto [name, value] : sorted<const char>(headers)) {
      svn_hash_sets(kept, apr_pstrdup(pool, name), apr_pstrdup(pool, value));
    }
    pending_ = make<DumpRecord>(pool);
    *pending_ = {this, pool, kept, path, hasProps ? apr_hash_make(pool) : nullptr, makeArray<const char*>(pool)};
    return pending_;
  }

  DumpRecord* startRevision(apr_hash_t* headers, apr_pool_t* pool) {
    revision_ = dump_.checkRevision(headers);
    return start(headers, nullptr, true, pool);
  }

  DumpRecord* startNode(apr_hash_t* headers, apr_pool_t* pool) {
    emitPending();
    bool hasProps = svn_hash_gets(headers, SVN_REPOS_DUMPFILE_PROP_CONTENT_LENGTH) != nullptr;
    const char* path = dump_.checkNode(headers, pool);
    // A converter would write it with its letters lost. A load refuses it too.
    if (!isUtf8(path)) throwMalformed("a node's path is not UTF-8");
    return start(headers, path, hasProps, pool);
  }

  svn_stream_t* startContent(const DumpRecord& node) {
    if (!node.path) throwMalformed("text outside any node");
    emitPending(true);
    svn_stream_t* content = svn_stream_create(&call_, node.pool);
    svn_stream_set_write(content, [](void* call, const char* data, apr_size_t* length) {
      return guard([&] {
        static_cast<Call*>(call)->emit(json::number(static_cast<apr_int64_t>(*length)));
        static_cast<Call*>(call)->write({data, *length});
      });
    });
    svn_stream_set_close(content,
                         [](void* call) { return guard([&] { static_cast<Call*>(call)->emit(json::number(0)); }); });
    return content;
  }

  void emitUuid(const char* uuid) {
    emitPending();
    call_.emit(json::object({{"type", "uuid"}, {"uuid", uuid}, {"formatVersion", json::number(version_)}}));
  }

  void emitPending(bool hasContent = false) {
    if (pending_) call_.emit(pending_->path ? nodeJson(*pending_, hasContent) : revisionJson(*pending_));
    pending_ = nullptr;
  }

  Json revisionJson(const DumpRecord& revision) const {
    auto get = [&](const char* name) { return static_cast<const svn_string_t*>(svn_hash_gets(revision.props, name)); };
    return json::object({{"type", "revision"},
                         {"revision", json::revision(revision_)},
                         {"author", get(SVN_PROP_REVISION_AUTHOR)},
                         {"date", json::date(get(SVN_PROP_REVISION_DATE), revision.pool)},
                         {"message", get(SVN_PROP_REVISION_LOG)},
                         {"props", json::props(revision.props)},
                         {"headers", revision.allHeaders()}});
  }

  Json nodeJson(const DumpRecord& node, bool hasContent) const {
    const char* action = node.oneOf(SVN_REPOS_DUMPFILE_NODE_ACTION, {"add", "change", "delete", "replace"});
    if (!action) node.refuse(SVN_REPOS_DUMPFILE_NODE_ACTION);
    Json copyFrom;
    if (const char* source = node.header(SVN_REPOS_DUMPFILE_NODE_COPYFROM_PATH)) {
      Json revision = node.number(SVN_REPOS_DUMPFILE_NODE_COPYFROM_REV);
      if (revision.isNull()) node.refuse(SVN_REPOS_DUMPFILE_NODE_COPYFROM_REV);
      copyFrom = json::object({{"path", source + (*source == '/')}, {"revision", revision}});
    }
    json::Array deletedProps;
    for (const char* name : Items<const char*>(node.deletedProps)) deletedProps.add(name);
    return json::object({{"type", "node"},
                         {"revision", json::revision(revision_)},
                         {"path", node.path},
                         {"kind", node.oneOf(SVN_REPOS_DUMPFILE_NODE_KIND, {"file", "dir"})},
                         {"action", action},
                         {"copyFrom", copyFrom},
                         {"props", node.props ? json::props(node.props) : Json()},
                         {"propDelta", node.says(SVN_REPOS_DUMPFILE_PROP_DELTA)},
                         {"deletedProps", deletedProps},
                         {"textDelta", node.says(SVN_REPOS_DUMPFILE_TEXT_DELTA)},
                         {"textLength", node.number(SVN_REPOS_DUMPFILE_TEXT_CONTENT_LENGTH)},
                         {"textMd5", node.header(SVN_REPOS_DUMPFILE_TEXT_CONTENT_MD5)},
                         {"textSha1", node.header(SVN_REPOS_DUMPFILE_TEXT_CONTENT_SHA1)},
                         {"headers", node.allHeaders()},
                         {"content", hasContent}});
  }

  Call& call_;
  DumpReader dump_;
  int version_ = 0;
  svn_revnum_t revision_ = SVN_INVALID_REVNUM;
  DumpRecord* pending_ = nullptr;
};

}  // namespace

OPERATION(parseDump) { DumpParser(call).run(); }

}  // namespace svnjs::repos

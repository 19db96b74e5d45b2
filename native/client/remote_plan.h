#pragma once

#include <svn_ra.h>

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "core/arg.h"

namespace svnjs {

// One path in a planned commit, with what happens to it and below it.
struct PlannedNode {
  struct Origin {
    std::string path;  // From the repository root.
    svn_revnum_t revision;
  };

  // What is there after the commit.
  svn_node_kind_t kind = svn_node_none;
  // Where its content comes from: the same path at the base revision, or a copy's source. None for a new node.
  std::optional<Origin> origin;
  // Both for a replacement.
  bool deleted = false;
  bool added = false;
  // The index of the action that has the file's new content.
  std::optional<int> content;
  // Whether the new content must suit an svn:eol-style that is being set.
  bool checksLineEnds = false;
  // A null value deletes the property.
  std::map<std::string, const svn_string_t*> props;
  std::map<std::string, std::unique_ptr<PlannedNode>> children;

  bool changed() const;
};

// Turns checkinRemote's actions, which apply one after another, into the tree that an editor drive needs.
// svnmucc's own code for this is private to Subversion.
class RemotePlan {
 public:
  // `session` is open at the repository root, and `url` is the directory that the actions' paths are below. They are
  // all in its directory `anchor`, above which nothing is read: the user may have no right to.
  RemotePlan(svn_ra_session_t* session, const char* url, const char* anchor, svn_revnum_t base, apr_pool_t* pool);

  void apply(const Arg& action, int index);
  // The anchor.
  const PlannedNode& root() const { return root_; }

 private:
  PlannedNode& at(const char* path);
  PlannedNode& existing(const char* path);
  PlannedNode& create(const char* path, svn_node_kind_t kind);
  void copy(const Arg& action, const char* path);
  void move(const char* from, const char* path);
  PlannedNode remove(const char* path);
  void setProperty(const Arg& action, const char* path);
  void describeFile(const PlannedNode& file, const svn_string_t** mimeType, svn_stream_t* content,
                    apr_pool_t* pool) const;
  svn_node_kind_t kindAt(const PlannedNode::Origin& origin) const;
  const char* reposPathOf(const char* url) const;

  svn_ra_session_t* session_;
  const char* url_;
  const char* anchor_;
  apr_pool_t* pool_;
  PlannedNode root_;
};

}  // namespace svnjs

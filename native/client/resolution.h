#pragma once

#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "connection/context.h"

namespace svnjs {

// One of a path's conflicts: on its text, on one property, or in the tree.
using Conflict = svn_wc_conflict_description2_t;

// The conflicts on `path`.
std::vector<const Conflict*> conflictsOn(const char* path, Context& client, apr_pool_t* pool);

// The name of an option in lib/client/conflicts.ts.
Json optionName(svn_client_conflict_option_id_t id);

// The svn_client_conflict_option_t* that `conflict` can take. `node` has all the conflicts of its path.
apr_array_header_t* optionsFor(const Conflict& conflict, svn_client_conflict_t* node, Context& client,
                               apr_pool_t* pool);

// What the caller wants done with a conflict.
class Resolution {
 public:
  // What libsvn recommends, if anything.
  Resolution() = default;
  // Reads a ConflictResolution or the options of `resolved`, into `pool`.
  Resolution(const Arg& given, apr_pool_t* pool);

  // Resolves `conflict`, or leaves it if that is the choice. Tells which. Throws if it cannot take the choice.
  bool apply(const Conflict& conflict, svn_client_conflict_t* node, Context& client, apr_pool_t* pool) const;

  // The same for a merge to do, between two of its ranges. Null if only apply() can.
  svn_wc_conflict_result_t* forMerge(const Conflict& conflict, apr_pool_t* pool) const;

 private:
  // The option for a choice of svn's --accept, or that is named itself.
  svn_client_conflict_option_id_t optionFor(const Conflict& conflict) const;
  bool applyToTree(const Conflict& conflict, svn_client_conflict_t* node, Context& client, apr_pool_t* pool) const;
  void prepareFiles(const Conflict& conflict, svn_client_conflict_option_id_t id, apr_pool_t* pool) const;
  const svn_string_t* mergedProperty(const Conflict& conflict, apr_pool_t* pool) const;
  [[noreturn]] void refuse(const Conflict& conflict, const apr_array_header_t* options, apr_pool_t* pool) const;

  std::string_view choice_ = "recommended";
  const char* mergedFile_ = nullptr;
  const svn_string_t* mergedValue_ = nullptr;
  const char* moveTarget_ = nullptr;
  bool saveMerged_ = false;
  bool fromCallback_ = false;
};

}  // namespace svnjs

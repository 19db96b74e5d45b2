#include "client/ensure/sweep.h"

#include <svn_props.h>

#include "client/ensure/disk.h"
#include "client/externals.h"
#include "core/text.h"

namespace svnjs {

std::vector<std::string> Sweep::run(const std::string& root) {
  if (keepsExternals_) externals_.merge(externalsBelow(root.c_str(), client_, client_.pool()));
  std::vector<std::string> found;
  std::string administrative = root + '/' + svn_wc_get_adm_dir(client_.pool());
  for (const std::string& path : disk::entriesOf(root, client_.pool())) {
    if (path != administrative) visit(root, path, found);
  }
  return found;
}

bool Sweep::leadsToExternal(const std::string& path) const {
  auto next = externals_.lower_bound(path + '/');
  return next != externals_.end() && next->compare(0, path.size() + 1, path + '/') == 0;
}

// A link is on record as svn_node_symlink.
svn_node_kind_t Sweep::recordedKind(const std::string& root, const std::string& path, bool isLink,
                                    apr_pool_t* pool) const {
  if (!isUtf8(path)) return svn_node_none;
  // libsvn takes an unversioned link to another working copy for that one's root.
  const char* owner = nullptr;
  if (isLink && !(succeeded(svn_client_get_wc_root(&owner, path.c_str(), client_, pool, pool)) && owner == root)) {
    return svn_node_none;
  }
  svn_node_kind_t kind = svn_node_none;
  check(svn_wc_read_kind2(&kind, client_->wc_ctx, path.c_str(), FALSE, FALSE, pool));
  const svn_string_t* special = nullptr;
  if (isLink && kind == svn_node_file) {
    check(svn_wc_prop_get2(&special, client_->wc_ctx, path.c_str(), SVN_PROP_SPECIAL, pool, pool));
  }
  return special ? svn_node_symlink : kind;
}

void Sweep::visit(const std::string& root, const std::string& path, std::vector<std::string>& found) {
  Call& call = client_.call();
  check(Call::checkCancelled(&call));
  Pool pool(client_.pool());
  disk::Kind onDisk = disk::kindOf(path, pool);
  bool isExternal = externals_.count(path) > 0;
  if (onDisk == disk::Kind::directory) {
    if (isExternal && isWorkingCopyRoot(path, pool)) return found.push_back(path);
    // libsvn would answer from that working copy's records, and it skips one that is in the way.
    std::string administrative = path + '/' + svn_wc_get_adm_dir(pool);
    if (safekeeping_ && disk::kindOf(administrative, pool) != disk::Kind::none) return;
    if (!safekeeping_) disk::removeTree(administrative, pool, &call);
  }

  svn_node_kind_t recorded = recordedKind(root, path, onDisk == disk::Kind::link, pool);
  bool isWay = recorded == svn_node_none && !isExternal && leadsToExternal(path);
  if (onDisk == disk::Kind::directory && (recorded == svn_node_dir || isWay)) {
    for (const std::string& entry : disk::entriesOf(path, pool)) visit(root, entry, found);
    return;
  }
  if (recorded == (onDisk == disk::Kind::link ? svn_node_symlink : svn_node_file) && onDisk != disk::Kind::directory)
    return;
  if (!safekeeping_) return disk::removeTree(path, pool, &call);
  if (recorded != svn_node_none || isWay || isExternal) safekeeping_->setAside(path);
}

}  // namespace svnjs

// The module-level helpers, which need no client.
#include <svn_mergeinfo.h>
#include <svn_path.h>
#include <svn_version.h>
#include <svn_wc.h>

#include "core/call.h"

namespace svnjs {

namespace {

Json externalRevision(const svn_opt_revision_t& revision) {
  switch (revision.kind) {
    case svn_opt_revision_number: return json::revision(revision.value.number);
    case svn_opt_revision_date: return json::instant(revision.value.date);
    default: return nullptr;
  }
}

}  // namespace

OPERATION(svnVersion) {
  const svn_version_t* version = svn_subr_version();
  call.setResult(json::object({{"major", json::number(version->major)},
                               {"minor", json::number(version->minor)},
                               {"patch", json::number(version->patch)},
                               {"tag", version->tag}}));
}

OPERATION(joinUrl) {
  const char* url = call["base"].url();
  for (const Arg& path : call["paths"].items()) url = svn_path_url_add_component2(url, path.relpath(), call.pool());
  call.setResult(url);
}

OPERATION(isAdmDir) { call.setResult(json::boolean(svn_wc_is_adm_dir(call["name"].text(), call.pool()))); }

OPERATION(getAdmDir) { call.setResult(svn_wc_get_adm_dir(call.pool())); }

OPERATION(setAdmDir) { check(svn_wc_set_adm_dir(call["name"].text(), call.pool())); }

OPERATION(parseExternals) {
  apr_array_header_t* externals = nullptr;
  check(svn_wc_parse_externals_description3(&externals, ".", call["text"].message(), FALSE, call.pool()));
  for (auto* external : Items<svn_wc_external_item2_t*>(externals)) {
    call.emit(json::object({{"targetDir", external->target_dir},
                            {"url", external->url},
                            {"revision", externalRevision(external->revision)},
                            {"pegRevision", externalRevision(external->peg_revision)}}));
  }
}

OPERATION(parseMergeinfo) {
  svn_mergeinfo_t mergeinfo = nullptr;
  check(svn_mergeinfo_parse(&mergeinfo, call["text"].message(), call.pool()));
  call.setResult(json::mergeinfo(mergeinfo));
}

}  // namespace svnjs

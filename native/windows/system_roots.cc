#include "windows/system_roots.h"

#include <windows.h>
// After windows.h.
#include <wincrypt.h>

#include <algorithm>
#include <cstring>
#include <memory>

namespace svnjs::windows {

namespace {

struct CloseStore {
  void operator()(HCERTSTORE store) const { CertCloseStore(store, 0); }
};

// An administrator can limit what a root is good for.
bool vouchesForServers(const CERT_CONTEXT* certificate) {
  DWORD size = 0;
  if (!CertGetEnhancedKeyUsage(certificate, 0, nullptr, &size)) return GetLastError() == DWORD(CRYPT_E_NOT_FOUND);
  std::vector<char> buffer(size);
  auto* usage = reinterpret_cast<CERT_ENHKEY_USAGE*>(buffer.data());
  if (!CertGetEnhancedKeyUsage(certificate, 0, usage, &size)) return false;
  if (usage->cUsageIdentifier == 0) return GetLastError() == DWORD(CRYPT_E_NOT_FOUND);
  return std::any_of(usage->rgpszUsageIdentifier, usage->rgpszUsageIdentifier + usage->cUsageIdentifier,
                     [](const char* purpose) { return std::strcmp(purpose, szOID_PKIX_KP_SERVER_AUTH) == 0; });
}

template <class Filter>
std::vector<std::string> certificatesIn(const wchar_t* name, Filter wanted) {
  std::vector<std::string> found;
  for (DWORD owner : {CERT_SYSTEM_STORE_CURRENT_USER, CERT_SYSTEM_STORE_LOCAL_MACHINE}) {
    std::unique_ptr<void, CloseStore> store(
        CertOpenStore(CERT_STORE_PROV_SYSTEM_W, 0, 0, owner | CERT_STORE_READONLY_FLAG, name));
    const CERT_CONTEXT* each = nullptr;
    while (store && (each = CertEnumCertificatesInStore(store.get(), each))) {
      if (wanted(each)) found.emplace_back(reinterpret_cast<const char*>(each->pbCertEncoded), each->cbCertEncoded);
    }
  }
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

}  // namespace

std::vector<std::string> systemRoots() {
  auto roots = certificatesIn(L"Root", vouchesForServers);
  auto distrusted = certificatesIn(L"Disallowed", [](const CERT_CONTEXT*) { return true; });
  std::vector<std::string> trusted;
  std::set_difference(roots.begin(), roots.end(), distrusted.begin(), distrusted.end(), std::back_inserter(trusted));
  return trusted;
}

}  // namespace svnjs::windows

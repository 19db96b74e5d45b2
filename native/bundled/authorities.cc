// Which certificate authorities the bundled build trusts. serf asks OpenSSL for those in its default folders, which a
// container or Windows does not have. It gets Node's instead. With `ssl-trust-default-ca = no`, it never asks.
#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509.h>

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "core/call.h"
#include "core/stand_in.h"
#include "windows/system_roots.h"

namespace svnjs {

namespace {

using Certificate = std::unique_ptr<X509, decltype(&X509_free)>;

class Authorities {
 public:
  void set(std::string pem, bool withDefaultPaths) {
    std::lock_guard lock(mutex_);
    pem_ = std::move(pem);
    withDefaultPaths_ = withDefaultPaths;
    parsed_ = false;
  }

  bool addTo(X509_STORE* store) {
    std::lock_guard lock(mutex_);
    // Only now, since most programs never speak HTTPS.
    if (!parsed_) parse();
    for (const Certificate& certificate : certificates_) {
      if (!X509_STORE_add_cert(store, certificate.get())) return false;
    }
    return !withDefaultPaths_ || X509_STORE_set_default_paths(store);
  }

 private:
  void parse() {
    certificates_.clear();
    std::unique_ptr<BIO, decltype(&BIO_free)> text(BIO_new_mem_buf(pem_.data(), static_cast<int>(pem_.size())),
                                                   BIO_free);
    // An empty password, so that OpenSSL never asks for one at the terminal.
    char password[] = "";
    while (X509* next = text ? PEM_read_bio_X509(text.get(), nullptr, nullptr, password) : nullptr) {
      certificates_.emplace_back(next, X509_free);
    }
#ifdef _WIN32
    for (const std::string& der : windows::systemRoots()) {
      const auto* bytes = reinterpret_cast<const unsigned char*>(der.data());
      if (X509* root = d2i_X509(nullptr, &bytes, static_cast<long>(der.size()))) {
        certificates_.emplace_back(root, X509_free);
      }
    }
#endif
    // The end of the text counts as an error, which serf would take for the connection's.
    ERR_clear_error();
    parsed_ = true;
  }

  std::mutex mutex_;
  std::string pem_;
  bool withDefaultPaths_ = false;
  bool parsed_ = false;
  std::vector<Certificate> certificates_;
};

Authorities& authorities() {
  static auto* const instance = new Authorities();
  return *instance;
}

}  // namespace

OPERATION(trustAuthorities) { authorities().set(std::string(call["pem"].view()), call["withDefaultPaths"].flag()); }

}  // namespace svnjs

STAND_IN(X509_STORE_set_default_paths, int, X509_STORE* store) {
  bool added = false;
  svn_error_clear(svnjs::guard([&] { added = svnjs::authorities().addTo(store); }));
  return added;
}

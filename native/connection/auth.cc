// Where credentials come from, in order: the Client's options, Subversion's stores, what a callback answered before,
// and the callback. Nothing here reads a terminal.
#include "connection/auth.h"

#include <svn_hash.h>

#include "connection/credential_stores.h"

namespace svnjs {

namespace {

using Provider = svn_auth_provider_object_t;

constexpr int kRetries = 3;

constexpr std::pair<apr_uint32_t, const char*> kCertificateFailures[] = {{SVN_AUTH_SSL_UNKNOWNCA, "unknown-ca"},
                                                                         {SVN_AUTH_SSL_CNMISMATCH, "cn-mismatch"},
                                                                         {SVN_AUTH_SSL_EXPIRED, "expired"},
                                                                         {SVN_AUTH_SSL_NOTYETVALID, "not-yet-valid"},
                                                                         {SVN_AUTH_SSL_OTHER, "other"}};

Auth& authOf(void* baton) { return *static_cast<Auth*>(baton); }

// The callback's earlier answer for `subject` if that has not just been refused, else a new one. Null for none.
Value answerOf(Auth& auth, const char* callback, const std::string& subject, const Json& question) {
  std::string key = callback + (' ' + subject);
  if (auth.firstTry(key)) {
    std::optional<Value> known = auth.state().recall(key);
    if (known && known->type != Value::Type::null) return *known;
  }
  Value answer = auth.call().wants(callback) ? auth.call().ask(callback, question) : Value();
  auth.state().remember(key, answer);
  return answer;
}

svn_error_t* login(svn_auth_cred_simple_t** result, void* baton, const char* realm, const char* username,
                   svn_boolean_t maySave, apr_pool_t* pool) {
  *result = nullptr;
  return guard([&] {
    Auth& auth = authOf(baton);
    Arg settings = auth.state().settings(pool);
    username = settings["username"].text(username);
    auto use = [&](const Arg& login) {
      *result = make<svn_auth_cred_simple_t>(pool);
      **result = {login["username"].text(username ? username : ""), login["password"].text(),
                  maySave && login["save"].flag(true)};
    };
    if (settings["password"].given() && auth.firstTry(realm)) return use(settings);
    Value answer = answerOf(auth, "getLogin", realm, json::object({{"realm", realm}, {"username", username}}));
    if (Arg login(answer, "login", pool); login.given()) use(login);
  });
}

svn_error_t* trustServer(svn_auth_cred_ssl_server_trust_t** result, void* baton, const char* realm,
                         apr_uint32_t failures, const svn_auth_ssl_server_cert_info_t* certificate,
                         svn_boolean_t maySave, apr_pool_t* pool) {
  *result = nullptr;
  return guard([&] {
    Auth& auth = authOf(baton);
    auto trust = [&](bool save) {
      *result = make<svn_auth_cred_ssl_server_trust_t>(pool);
      **result = {maySave && save, failures};
    };
    apr_uint32_t unaccepted = failures;
    json::Array words;
    for (auto [bit, word] : kCertificateFailures) {
      if (failures & bit) words.add(word);
      for (const Arg& accepted : auth.state().settings(pool)["trustServerCertFailures"].items()) {
        if (accepted.view() == word) unaccepted &= ~bit;
      }
    }
    if (unaccepted == 0) return trust(false);

    Json question = json::object({{"realm", realm},
                                  {"failures", words},
                                  {"hostname", certificate->hostname},
                                  {"fingerprint", certificate->fingerprint},
                                  {"validFrom", certificate->valid_from},
                                  {"validUntil", certificate->valid_until},
                                  {"issuer", certificate->issuer_dname},
                                  {"certificate", certificate->ascii_cert}});
    // An answer holds only for this very certificate with these very failures.
    Value answer = answerOf(auth, "sslServerTrust", question.text(), question);
    if (Arg verdict(answer, "trust", pool); verdict.given()) trust(verdict["save"].flag());
  });
}

svn_error_t* clientCertificate(svn_auth_cred_ssl_client_cert_t** result, void* baton, const char* realm, svn_boolean_t,
                               apr_pool_t* pool) {
  *result = nullptr;
  return guard([&] {
    Value answer = answerOf(authOf(baton), "sslClientCert", realm, json::object({{"realm", realm}}));
    if (Arg file(answer, "certificate", pool); file.given()) {
      *result = make<svn_auth_cred_ssl_client_cert_t>(pool);
      **result = {file.localPath(), FALSE};
    }
  });
}

svn_error_t* certificatePassword(svn_auth_cred_ssl_client_cert_pw_t** result, void* baton, const char* realm,
                                 svn_boolean_t maySave, apr_pool_t* pool) {
  *result = nullptr;
  return guard([&] {
    Value answer = answerOf(authOf(baton), "sslClientCertPassword", realm, json::object({{"realm", realm}}));
    if (Arg password(answer, "password", pool); password.given()) {
      *result = make<svn_auth_cred_ssl_client_cert_pw_t>(pool);
      **result = {password.text(), maySave};
    }
  });
}

// Saving the name would make it the author of the user's own later commits over file://.
Provider* usernameProvider(apr_pool_t* pool) {
  Provider* provider = nullptr;
  svn_auth_get_username_provider(&provider, pool);
  auto* vtable = make<svn_auth_provider_t>(pool);
  *vtable = *provider->vtable;
  vtable->save_credentials = nullptr;
  provider->vtable = vtable;
  return provider;
}

}  // namespace

void Auth::attach(Call* call) {
  call_ = call;
  tried_.clear();
}

Call& Auth::call() const {
  if (!call_) throw SvnError(SVN_ERR_CANCELLED, "No call is using this connection");
  return *call_;
}

svn_auth_baton_t* Auth::open(apr_hash_t* files, apr_pool_t* pool) {
  Arg settings = state_.settings(pool);
  auto* config = static_cast<svn_config_t*>(svn_hash_gets(files, SVN_CONFIG_CATEGORY_CONFIG));
  bool store = settings["storePasswords"].flag();

  apr_array_header_t* providers = makeArray<Provider*>(pool);
  auto next = [&] { return static_cast<Provider**>(apr_array_push(providers)); };
  push(providers, usernameProvider(pool));
  push(providers, credentialStores(SVN_AUTH_CRED_SIMPLE, {!settings["password"].given(), store}, config, pool));
  svn_auth_get_simple_prompt_provider(next(), login, this, kRetries, pool);
  svn_auth_get_ssl_server_trust_file_provider(next(), pool);
  svn_auth_get_ssl_server_trust_prompt_provider(next(), trustServer, this, pool);
  svn_auth_get_ssl_client_cert_file_provider(next(), pool);
  svn_auth_get_ssl_client_cert_prompt_provider(next(), clientCertificate, this, kRetries, pool);
  push(providers, credentialStores(SVN_AUTH_CRED_SSL_CLIENT_CERT_PW, {true, store}, config, pool));
  svn_auth_get_ssl_client_cert_pw_prompt_provider(next(), certificatePassword, this, kRetries, pool);

  svn_auth_baton_t* baton = nullptr;
  svn_auth_open(&baton, providers, pool);
  svn_auth_set_parameter(baton, SVN_AUTH_PARAM_NON_INTERACTIVE, "");
  svn_auth_set_parameter(baton, SVN_AUTH_PARAM_DEFAULT_USERNAME, settings["username"].text(nullptr));
  if (settings["configDir"].given()) {
    svn_auth_set_parameter(baton, SVN_AUTH_PARAM_CONFIG_DIR, settings["configDir"].localPath());
  }
  // libsvn reads these two from the `servers` file only.
  auto allowed = [&](const char* option) {
    svn_boolean_t value = FALSE;
    check(svn_config_get_bool(config, &value, SVN_CONFIG_SECTION_AUTH, option, TRUE));
    return value;
  };
  if (!allowed(SVN_CONFIG_OPTION_STORE_PASSWORDS))
    svn_auth_set_parameter(baton, SVN_AUTH_PARAM_DONT_STORE_PASSWORDS, "");
  if (!settings["authCache"].flag(true) || !allowed(SVN_CONFIG_OPTION_STORE_AUTH_CREDS)) {
    svn_auth_set_parameter(baton, SVN_AUTH_PARAM_NO_AUTH_CACHE, "");
  }
  return baton;
}

}  // namespace svnjs

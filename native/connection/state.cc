#include "connection/state.h"

#include <svn_config.h>
#include <svn_hash.h>
#include <svn_ra.h>

#include "core/call.h"
#include "core/runtime.h"

namespace svnjs {

namespace {

void setDefault(svn_config_t* config, const char* section, const char* option, const char* value) {
  const char* current = nullptr;
  svn_config_get(config, &current, section, option, nullptr);
  if (!current) svn_config_set(config, section, option, value);
}

// Like svn, this takes the defaults when it may not read the folder, as a service's user often may not.
apr_hash_t* readFiles(const char* folder, apr_pool_t* pool) {
  apr_hash_t* files = nullptr;
  svn_error_t* error = svn_config_get_config(&files, folder, pool);
  if (!error) return files;
  if (!APR_STATUS_IS_EACCES(error->apr_err) && !APR_STATUS_IS_ENOTDIR(error->apr_err)) throw SvnError(error);
  svn_error_clear(error);
  files = apr_hash_make(pool);
  for (const char* name : {SVN_CONFIG_CATEGORY_CONFIG, SVN_CONFIG_CATEGORY_SERVERS}) {
    svn_config_t* defaults = nullptr;
    check(svn_config_create2(&defaults, FALSE, FALSE, pool));
    svn_hash_sets(files, name, defaults);
  }
  return files;
}

apr_hash_t* readConfig(const Arg& settings, apr_pool_t* pool) {
  const char* folder = settings["configDir"].given() ? settings["configDir"].localPath() : nullptr;
  // Credentials can be saved only where the folders exist. Like svn, go on if they cannot be made.
  if (folder || settings["storePasswords"].flag()) svn_error_clear(svn_config_ensure(folder, pool));
  apr_hash_t* files = readFiles(folder, pool);
  auto file = [&](const char* name) { return static_cast<svn_config_t*>(svn_hash_gets(files, name)); };
  svn_config_t* config = file(SVN_CONFIG_CATEGORY_CONFIG);

  // The user's diff programs may be interactive, and would change what a script parses.
  svn_config_set(config, SVN_CONFIG_SECTION_HELPERS, SVN_CONFIG_OPTION_DIFF_CMD, nullptr);
  svn_config_set(config, SVN_CONFIG_SECTION_HELPERS, SVN_CONFIG_OPTION_DIFF3_CMD, nullptr);
  svn_config_set(config, SVN_CONFIG_SECTION_HELPERS, SVN_CONFIG_OPTION_DIFF_EXTENSIONS, nullptr);
  setDefault(config, SVN_CONFIG_SECTION_TUNNELS, "ssh", "$SVN_SSH ssh -q -o BatchMode=yes --");
  // Otherwise a checkout or a diff opens four connections, and asks for each file in a request of its own.
  setDefault(file(SVN_CONFIG_CATEGORY_SERVERS), SVN_CONFIG_SECTION_GLOBAL, SVN_CONFIG_OPTION_HTTP_BULK_UPDATES, "yes");
  if (settings["autoProps"].given()) {
    svn_config_set_bool(config, SVN_CONFIG_SECTION_MISCELLANY, SVN_CONFIG_OPTION_ENABLE_AUTO_PROPS,
                        settings["autoProps"].flag());
  }
  if (settings["storePasswords"].flag()) {
    // libsvn's default is to ask, and nobody is there to answer.
    for (const char* option :
         {SVN_CONFIG_OPTION_STORE_PLAINTEXT_PASSWORDS, SVN_CONFIG_OPTION_STORE_SSL_CLIENT_CERT_PP_PLAINTEXT}) {
      setDefault(file(SVN_CONFIG_CATEGORY_SERVERS), SVN_CONFIG_SECTION_GLOBAL, option, "yes");
    }
  }
  for (const auto& [name, sections] : settings["config"].entries()) {
    for (const auto& [section, options] : sections.entries()) {
      for (const auto& [option, value] : options.entries()) svn_config_set(file(name), section, option, value.text());
    }
  }
  return files;
}

}  // namespace

apr_hash_t* ClientState::config(apr_pool_t* pool) {
  std::lock_guard lock(mutex_);
  if (!config_) {
    pool_.clear();
    config_ = readConfig(settings(pool_), pool_);
  }
  apr_hash_t* copy = nullptr;
  check(svn_config_copy_config(&copy, config_, pool));
  return copy;
}

std::optional<Value> ClientState::recall(const std::string& key) {
  std::lock_guard lock(mutex_);
  auto found = answers_.find(key);
  return found == answers_.end() ? std::nullopt : std::optional(found->second);
}

void ClientState::remember(const std::string& key, Value answer) {
  std::lock_guard lock(mutex_);
  answers_[key] = std::move(answer);
}

OPERATION(createClient) {
  static std::once_flag once;
  std::call_once(once, [] { check(svn_ra_initialize(processPool())); });
  call.keep(std::make_shared<ClientState>(call["settings"].value()));
}

}  // namespace svnjs

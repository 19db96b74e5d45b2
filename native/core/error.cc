#include "core/error.h"

#include <new>

namespace svnjs {

svn_error_t* currentError() noexcept {
  try {
    throw;
  } catch (const SvnError& error) {
    return svn_error_dup(error.get());
  } catch (const ArgumentError& error) {
    return svn_error_create(SVN_ERR_INCORRECT_PARAMS, nullptr, error.what());
  } catch (const std::bad_alloc&) {
    return svn_error_create(APR_ENOMEM, nullptr, "Out of memory");
  } catch (const std::exception& error) {
    return svn_error_create(SVN_ERR_ASSERTION_FAIL, nullptr, error.what());
  } catch (...) {
    return svn_error_create(SVN_ERR_ASSERTION_FAIL, nullptr, "Unknown C++ exception");
  }
}

}  // namespace svnjs

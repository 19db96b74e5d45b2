{
  "variables": {
    # The project's own builds pass -Dwerror=1. A consumer's compiler may know newer warnings.
    "werror%": 0,
  },
  "targets": [
    {
      "target_name": "svn",
      "sources": ["<!@(node scripts/build-settings.js sources)"],
      "include_dirs": ["native"],
      "defines": ["NAPI_VERSION=8", "NAPI_CPP_EXCEPTIONS", "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"],
      "libraries": ["<!@(node scripts/build-settings.js libraries)"],
      "cflags!": ["-fno-exceptions", "-O3"],
      "cflags_cc!": ["-fno-exceptions", "-fno-rtti"],
      "cflags_cc": ["<!@(node scripts/build-settings.js cflags)"],
      "xcode_settings": {
        "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
        "GCC_ENABLE_CPP_RTTI": "YES",
        "OTHER_CPLUSPLUSFLAGS": ["-std=c++17", "<!@(node scripts/build-settings.js cflags)"],
      },
      "conditions": [["werror==1", {"cflags_cc": ["-Werror"]}]],
    }
  ],
}

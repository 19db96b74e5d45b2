{
  "variables": {
    # The project's own builds pass -Dwerror=1. A consumer's compiler may know newer warnings.
    "werror%": 0,
  },
  "target_defaults": {
    "include_dirs": ["native"],
    "cflags!": ["-fno-exceptions", "-O3"],
    "cflags_cc!": ["-fno-exceptions", "-fno-rtti"],
    "cflags_cc": ["<!@(node scripts/install/build-settings.js cflags)"],
    "xcode_settings": {
      "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
      "GCC_ENABLE_CPP_RTTI": "YES",
      "OTHER_CPLUSPLUSFLAGS": ["-std=c++17", "<!@(node scripts/install/build-settings.js cflags)"],
    },
    "conditions": [["werror==1", {"cflags_cc": ["-Werror"]}]],
  },
  "targets": [
    {
      "target_name": "core",
      "type": "static_library",
      "sources": ["<!@(node scripts/install/build-settings.js sources core)"],
    },
    {
      "target_name": "svn_client",
      "dependencies": ["core"],
      "sources": ["<!@(node scripts/install/build-settings.js sources client)"],
      "libraries": ["<!@(node scripts/install/build-settings.js libraries client)"],
    },
    {
      "target_name": "svn_repos",
      "dependencies": ["core"],
      "sources": ["<!@(node scripts/install/build-settings.js sources repos)"],
      "libraries": ["<!@(node scripts/install/build-settings.js libraries repos)"],
    },
  ],
}

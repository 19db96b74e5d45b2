// The system packages that each task needs, and what to tell someone who lacks them.

/** A task needs its own packages and those of `build`. */
const PACKAGES = {
  build: {
    apt: ['libsvn-dev', 'g++', 'make', 'python3'],
    dnf: ['subversion-devel', 'gcc-c++', 'make', 'python3'],
    brew: ['subversion'],
  },
  test: {
    apt: [
      'subversion',
      'subversion-tools',
      'apache2-bin',
      'libapache2-mod-svn',
      'openssl',
      'libsvn-notify-perl',
      'libhtml-parser-perl',
    ],
    dnf: ['subversion', 'subversion-tools', 'httpd', 'mod_dav_svn', 'mod_ssl', 'openssl', 'perl-HTML-Parser'],
    brew: ['httpd', 'openssl'],
  },
  sanitize: { apt: ['cmake'], dnf: ['cmake', 'libasan', 'libubsan', 'libtsan'], brew: ['cmake'] },
  tidy: { apt: ['cmake', 'clang-tidy'], dnf: ['cmake', 'clang-tools-extra'], brew: ['cmake', 'llvm'] },
  // These two run only where there is apt, since the sources are Debian's.
  dist: { apt: ['ninja-build', 'tcl', 'patch', 'bzip2', 'xz-utils', 'debian-archive-keyring'], dnf: [], brew: [] },
  emulate: { apt: ['wine', 'wine64', 'qemu-user-static'], dnf: [], brew: [] },
  bench: { apt: ['python3-svn'], dnf: ['python3-pysvn'], brew: [] },
  lint: {
    apt: ['clang-format'],
    dnf: ['clang-tools-extra'],
    brew: ['clang-format'],
  },
};

function packagesFor(manager, tasks) {
  return [...new Set(['build', ...tasks].flatMap((task) => PACKAGES[task][manager]))];
}

function installAdvice(tasks) {
  return [
    `  Debian, Ubuntu:  sudo apt-get install ${packagesFor('apt', tasks).join(' ')}`,
    `  Fedora, RHEL:    sudo dnf install ${packagesFor('dnf', tasks).join(' ')}`,
    `  Homebrew:        brew install ${packagesFor('brew', tasks).join(' ')}`,
    'For a Subversion installed elsewhere, set LIBSVN_PREFIX to the folder that holds its include/ and lib/.',
  ].join('\n');
}

module.exports = { installAdvice, packagesFor };

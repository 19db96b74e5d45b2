// The bundled libraries: where each comes from, and the few edits that it needs.

/** A one-line substitution in a source file. The build fails if it finds nothing to replace. */
export type Edit = [file: string, find: RegExp, replacement: string];

export interface Source {
  /** The name of Debian's source package. */
  name: string;
  /** A Debian release that has it. */
  suite: string;
  /** Upstream's version, or Debian's where its patches are taken. */
  version: string;
  /** The SHA-256 of upstream's tarball. */
  tarball: string;
  /** The SHA-256 of Debian's patches, if they have security fixes for code that is compiled. */
  patches?: string;
  licences: string[];
  edits?: Edit[];
  /** A command that generates source files, for every target. */
  generate?: string;
}

export const SOURCES: Source[] = [
  {
    name: 'subversion',
    suite: 'trixie',
    version: '1.14.5',
    tarball: 'cd143fe8fdb1cd506c438eef1c772a2e87e1519e6b0be3fcd54a8c59e9022390',
    licences: ['LICENSE', 'NOTICE', 'subversion/libsvn_subr/lz4/LICENSE', 'subversion/libsvn_subr/utf8proc/LICENSE.md'],
    // Only Microsoft's compiler takes the address of a cast.
    edits: [['subversion/libsvn_subr/io.c', /&\(const WCHAR\*\)/, '(const WCHAR**)&']],
  },
  {
    name: 'apr',
    suite: 'trixie',
    version: '1.7.5',
    tarball: 'cd0f5d52b9ab1704c72160c5ee3ed5d3d4ca2df4a7f8ab564e3cb352b67232f2',
    licences: ['LICENSE', 'NOTICE'],
    // MinGW's headers cannot do without the parts of windows.h that APR leaves out, nor take its late-loaded if_*.
    edits: [
      ['include/apr.hwc', /^#define (NOUSER|NOMCX|NOIME|SW_HIDE)\b.*/gm, ''],
      ['include/arch/win32/apr_private.h', /^#(define|undef) __wtypes_h__/gm, ''],
      ['include/arch/win32/apr_private.h', /^#define HAVE_IF_\w+ 1/gm, ''],
      // A socket would be inheritable for a moment, in which Node may start a child.
      [
        'network_io/win32/sockets.c',
        /= socket\((.*)\)/g,
        '= WSASocketW($1, NULL, 0, WSA_FLAG_OVERLAPPED | WSA_FLAG_NO_HANDLE_INHERIT)',
      ],
    ],
    generate: 'cc tools/gen_test_char.c -o gen_test_char && ./gen_test_char > include/apr_escape_test_char.h',
  },
  {
    name: 'apr-util',
    suite: 'trixie',
    version: '1.6.3',
    tarball: 'a41076e3710746326c3945042994ad9a4fcac0ce0277dd8fea076fec3c9772b5',
    licences: ['LICENSE', 'NOTICE'],
  },
  {
    name: 'serf',
    suite: 'trixie',
    version: '1.3.10',
    tarball: 'be81ef08baa2516ecda76a77adf7def7bc3227eeb578b9a33b45f7b41dc064e6',
    licences: ['LICENSE', 'NOTICE'],
  },
  {
    name: 'sqlite3',
    suite: 'trixie',
    version: '3.46.1-7+deb13u2',
    tarball: 'd0cdd2ece271b29e7ce18095745d892517ee26d0f270065b3a25c2e9eb11639c',
    patches: '59d33bc436258603702bb051d645743ab03612b82f79e7c7d638c65127c21261',
    licences: ['LICENSE.md'],
    generate: 'make -f Makefile.linux-gcc TOP=. OPTS= sqlite3.c',
  },
  {
    name: 'expat',
    suite: 'bookworm',
    version: '2.5.0-1+deb12u2',
    tarball: 'ab00ee05c7067fd10a35c5d2a4922ebba746ddd50ff83b79c828da17bbdf1757',
    patches: '7e29f5db5067e55193540089ed0f3ec9676704cf79dcea81a9bfb9f49435ae53',
    licences: ['expat/COPYING'],
  },
];

// The platforms that get a self-contained addon.

/** What the targets of one operating system share. */
export interface System {
  name: 'linux' | 'windows';
  cflags: string[];
  ldflags: string[];
}

export interface Target {
  /** As Node names it: `${process.platform}-${process.arch}`. */
  name: string;
  /** As zig names it. For Linux, it ends with the oldest glibc. */
  triple: string;
  system: System;
}

const linux: System = {
  name: 'linux',
  cflags: ['-fPIC', '-fvisibility=hidden', '-fstack-protector-strong', '-DLINUX', '-D_REENTRANT', '-D_GNU_SOURCE'],
  // With "now", a host that lacks OpenSSL's functions fails at the load, and not in the middle of a call.
  ldflags: ['-Wl,--version-script=../deps/exports.map', '-Wl,-z,now'],
};

const windows: System = {
  name: 'windows',
  cflags: [
    '-DWIN32',
    '-DWIN64',
    '-DNOMINMAX',
    '-DAPR_DECLARE_STATIC',
    '-DAPU_DECLARE_STATIC',
    '-I../deps/include/windows',
  ],
  ldflags: ['ws2_32', 'mswsock', 'rpcrt4', 'crypt32', 'secur32', 'ole32', 'shell32', 'version', 'ntdll'].map(
    (dll) => `-l${dll}`,
  ),
};

export const TARGETS: Target[] = [
  { name: 'linux-x64', triple: 'x86_64-linux-gnu.2.28', system: linux },
  { name: 'win32-x64', triple: 'x86_64-windows-gnu', system: windows },
  { name: 'linux-arm64', triple: 'aarch64-linux-gnu.2.28', system: linux },
];

// Makes the files that depend on the target: APR's and APR-util's headers, and on Windows Node's import library.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { contentsOf, whenChanged } from '../scripts/build/steps.js';
import type { Target } from './targets';
import { run, WORK } from './work';

/** The answers to the tests that APR's configure would have to run on the target. */
const LINUX_ANSWERS = [
  'ac_cv_file__dev_zero=yes',
  'ac_cv_func_setpgrp_void=yes',
  'ac_cv_mmap__dev_zero=yes',
  'ac_cv_negative_eai=yes',
  'ac_cv_o_nonblock_inherited=no',
  'ac_cv_strerror_r_rc_int=no',
  'ac_cv_struct_rlimit=yes',
  'ac_cv_tcp_nodelay_inherited=yes',
  'ap_cv_atomic_builtins=yes',
  'ap_cv_atomic_builtins64=yes',
  'ap_cv__atomic_builtins=yes',
  'ap_cv__atomic_builtins64=yes',
  'apr_cv_accept4=yes',
  'apr_cv_dup3=yes',
  'apr_cv_epoll=yes',
  'apr_cv_epoll_create1=yes',
  'apr_cv_epoll_wait_has_reliable_timeout=yes',
  'apr_cv_gai_addrconfig=yes',
  'apr_cv_mutex_recursive=yes',
  'apr_cv_mutex_robust_shared=yes',
  'apr_cv_process_shared_works=yes',
  'apr_cv_sock_cloexec=yes',
  'apr_cv_tcp_nodelay_with_cork=yes',
];

/** Fills in a header's `@name@`s. Each that is not given is 0. */
function fillIn(template: string, output: string, values: Record<string, string>): void {
  const text = readFileSync(join(WORK, 'src', template), 'utf8');
  writeFileSync(
    output,
    text.replace(/@(\w+)@/g, (_, name: string) => values[name] ?? '0'),
  );
}

function configureLinux({ triple }: Target, folder: string): void {
  const host = triple.replace(/\.[\d.]+$/, '');
  // With another name for the building machine, configure runs nothing that it compiles, whatever the target.
  const machines = [`--host=${host}`, '--build=none'];
  const compiler = `CC=../../zig cc -target ${triple}`;
  run(folder, '../../src/apr/configure', ...machines, '--disable-dso', compiler, ...LINUX_ANSWERS);
  fillIn('apr-util/include/apu.h.in', join(folder, 'include/apu.h'), { have_iconv: '1' });
}

function configureWindows(_: Target, folder: string): void {
  fillIn('apr/include/apr.hwc', join(folder, 'include/apr.h'), { win32_winnt_str: '0x0A00', apr_have_ipv6_10: '1' });
  fillIn('apr-util/include/apu.hwc', join(folder, 'include/apu.h'), {});
  // N-API, OpenSSL and zlib come from node.exe.
  const table = run(WORK, 'objdump', '-p', 'tools/node-win32-x64/node.exe');
  const names = table.match(/(?<=^\t\[ *\d+\] .*)\b[A-Za-z]\w*$/gm) ?? [];
  writeFileSync(join(folder, 'node.def'), `NAME node.exe\nEXPORTS\n${names.join('\n')}\n`);
  run(folder, '../../zig', 'dlltool', '-m', 'i386:x86-64', '-d', 'node.def', '-l', 'node.lib');
}

/** Makes TARGET/config/. */
export function configure(target: Target): void {
  const folder = join(WORK, target.name, 'config');
  const stamps = ['apr', 'apr-util'].map((name) => join(WORK, 'src', name, '.unpacked'));
  const inputs = contentsOf(__filename, ...stamps).filter((part) => typeof part !== 'string');
  whenChanged(join(folder, '.configured'), [...inputs, target.triple], () => {
    console.log(`Configuring for ${target.name}`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(join(folder, 'include'), { recursive: true });
    (target.system.name === 'linux' ? configureLinux : configureWindows)(target, folder);
  });
}

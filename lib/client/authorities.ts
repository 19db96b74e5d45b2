// Tells the bundled Subversion which certificate authorities Node trusts. The system's goes by OpenSSL's folders.
import { readFileSync } from 'node:fs';
import { usesBundled } from '../core/load-addon';
import { callSync } from '../core/sync';

interface Tls {
  rootCertificates: readonly string[];
  /** Since Node 22.15. It gives the same array until the program changes its authorities. */
  getCACertificates?(): readonly string[];
}

let told: readonly string[] | undefined;

/** Whether Node was told to use OpenSSL's folders in place of its own list. The last switch counts. */
function usesOpenSslFolders(): boolean {
  const switches = `${process.env.NODE_OPTIONS} ${process.execArgv.join(' ')}`.match(/--use-(openssl|bundled)-ca/g);
  const byDefault = (process.config.target_defaults?.defines as string[] | undefined)?.includes(
    'NODE_OPENSSL_CERT_STORE',
  );
  return switches ? switches.at(-1) === '--use-openssl-ca' : Boolean(byDefault);
}

/** Node reads this as it starts, and has warned if it could not. */
const extraFile = process.env.NODE_EXTRA_CA_CERTS;

function extraAuthorities(): string {
  try {
    return extraFile ? readFileSync(extraFile, 'latin1') : '';
  } catch {
    return '';
  }
}

/** Call it before anything connects. */
export function trustNodesAuthorities(): void {
  if (!usesBundled()) return;
  const tls: Tls = require('node:tls');
  const current = tls.getCACertificates?.() ?? tls.rootCertificates;
  if (current === told) return;
  told = current;
  const withDefaultPaths = usesOpenSslFolders();
  const all = tls.getCACertificates ? current : [...(withDefaultPaths ? [] : current), extraAuthorities()];
  callSync('trustAuthorities', { pem: all.join('\n'), withDefaultPaths });
}

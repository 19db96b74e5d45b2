import type { Callback } from '../core/call';
import * as check from '../core/checks';
import { type Schema, shape } from '../core/options';
import type { Awaitable } from '../types';

/** What is wrong with a server's certificate, in the words of `svn --trust-server-cert-failures`. */
export type CertificateFailure = 'unknown-ca' | 'cn-mismatch' | 'expired' | 'not-yet-valid' | 'other';

/** A server's certificate that did not verify. */
export interface ServerCertificate {
  realm: string;
  failures: CertificateFailure[];
  /** The names that the certificate is for. */
  hostname: string;
  /** SHA-1, as hexadecimal pairs with colons between. */
  fingerprint: string;
  validFrom: string;
  validUntil: string;
  issuer: string;
  /** DER, in Base64. */
  certificate: string;
}

/** What `getLogin` answers with. */
export interface Login {
  /** By default, the name that was suggested. */
  username?: string;
  password: string;
  /** With `storePasswords`, false keeps this one off the disk. */
  save?: boolean;
}

/** The callbacks that supply credentials. A client remembers each answer in memory until a server refuses it. */
export interface AuthCallbacks {
  /** Asked when no known password works, up to four times a connection. `null` gives up. */
  getLogin?: (request: { realm: string; username: string | null }) => Awaitable<Login | null | undefined>;
  /** Whether to trust a certificate that did not verify. `'permanent'` also saves the trust on disk. */
  sslServerTrust?: (certificate: ServerCertificate) => Awaitable<boolean | 'permanent'>;
  /** The path of a PKCS#12 file with the client's certificate. `null` gives up. */
  sslClientCert?: (request: { realm: string }) => Awaitable<string | null | undefined>;
  /** The password of that file, whose path is the realm. `null` gives up. */
  sslClientCertPassword?: (request: { realm: string }) => Awaitable<string | null | undefined>;
}

const login = shape(
  { username: check.text, password: check.text, save: check.boolean } satisfies Schema<Login>,
  'password',
);

const trust: check.Check<{ save: boolean } | null> = (answer, name) => {
  if (answer === 'permanent') return { save: true };
  return check.boolean(answer, name) ? { save: false } : null;
};

const answers = {
  getLogin: login,
  sslServerTrust: trust,
  sslClientCert: check.localPath,
  sslClientCertPassword: check.text,
} satisfies Schema<AuthCallbacks>;

/** @internal The given callbacks, with their answers checked for native/connection/auth.cc. */
export function checkedAuthCallbacks(given: AuthCallbacks): Record<string, Callback> {
  const callbacks: Record<string, Callback> = {};
  for (const name of Object.keys(answers) as (keyof AuthCallbacks)[]) {
    const ask = given[name];
    if (!ask) continue;
    callbacks[name] = async (request) => {
      const answer = await ask(request);
      return answer === null || answer === undefined ? null : answers[name](answer, `${name}'s result`);
    };
  }
  return callbacks;
}

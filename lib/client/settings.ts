import * as check from '../core/checks';
import { type Schema, shape } from '../core/options';
import type { AuthCallbacks, CertificateFailure } from './auth';
import { type CallCallbacks, callbacksSchema } from './callbacks';
import { type ConnectionPoolOptions, connectionPoolOptions } from './connection-pool';
import type { OpenTunnel } from './tunnels';

/** The settings of one configuration file, by section and name. */
export type ConfigSections = Record<string, Record<string, string | number | boolean>>;

/** The options of `new Client`. */
export interface ClientOptions extends AuthCallbacks, CallCallbacks {
  /** Subversion's configuration folder, created if need be. By default the user's `~/.subversion`. */
  configDir?: string;
  /** Overrides single settings, as `svn --config-option` does: `{ servers: { global: { 'http-timeout': '30' } } }`. */
  config?: { config?: ConfigSections; servers?: ConfigSections };
  /** The name to log in with, and the author of commits over `file://`. */
  username?: string;
  password?: string;
  /** False saves no credentials or trust at all, like `svn --no-auth-cache`. Saved ones are still read. */
  authCache?: boolean;
  /** Saves passwords that worked where `svn` would: in a key ring, or else in plain text. Off by default. */
  storePasswords?: boolean;
  /** Overrides `enable-auto-props` in the configuration. */
  autoProps?: boolean;
  /** The faults to accept in a server's certificate. None by default. */
  trustServerCertFailures?: readonly CertificateFailure[];
  /** Opens every `svn+NAME://` connection, in place of the `[tunnels]` configuration. */
  openTunnel?: OpenTunnel;
  /** How connections are kept between calls, which they are by default. False connects for every call. */
  connectionPool?: boolean | ConnectionPoolOptions;
}

const setting: check.Check<string> = (value, name) =>
  check.text(typeof value === 'number' || typeof value === 'boolean' ? String(value) : value, name);
const sections = check.recordOf(check.recordOf(setting));

/** @internal */
export const clientSchema = {
  ...callbacksSchema,
  getLogin: check.callback,
  sslServerTrust: check.callback,
  sslClientCert: check.callback,
  sslClientCertPassword: check.callback,
  openTunnel: check.callback,
  connectionPool: connectionPoolOptions,
  configDir: check.localPath,
  config: shape({ config: sections, servers: sections }),
  username: check.text,
  password: check.text,
  authCache: check.boolean,
  storePasswords: check.boolean,
  autoProps: check.boolean,
  trustServerCertFailures: check.arrayOf(check.oneOf('unknown-ca', 'cn-mismatch', 'expired', 'not-yet-valid', 'other')),
} satisfies Schema<ClientOptions>;

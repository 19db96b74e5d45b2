// Checks of the options that commit mail and review mail share.
import * as check from '../../core/checks';
import type { Checked, Schema } from '../../core/options';
import { encodingName, savedText } from '../encodings';
import { parseAddresses } from './address-list';
import type { MailOptions } from './options';

/** A string of the form `pattern`, or `''`. */
export function matching(pattern: RegExp, expected: string): check.Check<string> {
  return (value, name) => {
    const given = check.text(value, name);
    if (given === '' || pattern.test(given)) return given;
    throw new TypeError(`${name} must be ${expected}, not '${given}'`);
  };
}

/** A list of addresses with commas. */
export const addressList: check.Check<string> = (value, name) => {
  const list = check.text(value, name);
  parseAddresses(list, name);
  return list;
};

/** Whether a header can have this name. */
export const isHeaderName = (name: string): boolean => /^[!-9;-~]{1,76}$/.test(name);

/** Headers by name. */
export const headerMap: check.Check<Record<string, string[]>> = (value, name) => {
  const headers = check.recordOf(check.oneOrMany(check.text))(value, name);
  const wrong = Object.keys(headers).find((key) => !isHeaderName(key));
  if (wrong !== undefined) throw new TypeError(`${name} has '${wrong}', which cannot be a header's name`);
  return headers;
};

const port: check.Check<number> = (value, name) =>
  check.count(value, name) < 65_536 ? (value as number) : check.refuse(name, 'a port number', value);

const file: check.Check<string> = (value, name) => (value === '' ? value : check.localPath(value, name));

/** A check for each of `MailOptions`. */
export const mailSchema = {
  signal: check.signal,
  to: check.oneOrMany(addressList),
  from: check.text,
  userDomain: matching(/^[\p{L}\p{M}\p{N}_.[\]-]{1,253}$/u, 'a domain such as example.com'),
  replyTo: addressList,
  addHeader: headerMap,
  sendmail: check.text,
  setSender: check.boolean,
  smtp: matching(/^[^\s/]+$/, 'a host, or host:port'),
  smtpPort: port,
  smtpTls: check.boolean,
  smtpUser: check.text,
  smtpPass: savedText,
  smtpPassFile: file,
  smtpCaFile: file,
  smtpInsecure: check.boolean,
  encoding: encodingName,
  diffEncoding: encodingName,
  language: matching(/^[\w@., -]{1,64}$/, 'a language such as fr or pt-BR'),
  maxDiffLength: check.count,
  dryRun: check.boolean,
} satisfies Schema<MailOptions>;

/** `MailOptions`, checked. */
export type MailSettings = Checked<typeof mailSchema>;

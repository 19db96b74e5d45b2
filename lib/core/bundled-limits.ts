// libsvn's errors for a feature that it was built without do not say so.
import { usesBundled } from './load-addon';

const LACKS: [sign: RegExp, feature: string][] = [
  [/Failed to load module for FS type 'bdb'/, 'Berkeley DB'],
  [/Cannot negotiate authentication mechanism/, 'SASL'],
  [/requested authentication type\(s\) are not supported/, 'Kerberos on Linux'],
];

const CURE = 'The Subversion of a Linux system has: install it, and run "LIBSVN_USE=system npm rebuild libsvn".';

/** `message`, with its cause if that may be something that the bundled Subversion lacks. */
export function withBundledLimit(message: string): string {
  const feature = usesBundled() && LACKS.find(([sign]) => sign.test(message))?.[1];
  return feature ? `${message}. libsvn's bundled Subversion has no ${feature}. ${CURE}` : message;
}

import { Notifier, sendForReview } from 'libsvn/notify';
import { describe, expect, test } from 'vitest';
import { ourMail, parseMail, perlMail, startSmtp, svnnotify } from '../support/mail';
import { Sandbox } from '../support/sandbox';
import { seededRandom } from '../support/seeded.mjs';
import { History, put, TO } from './history';

const history = new History();
history.add('Start', put('a.txt', 'a\n'));
const commit = { reposPath: history.repo, revision: 1, from: 'me@example.com' };
const prepare = (options: object) => new Notifier({ ...commit, ...options }).prepare();

/** A server that keeps the envelope's commands as they were sent, since it decodes Punycode in what it reports. */
async function strictSmtp(hideSMTPUTF8: boolean) {
  const commands: string[] = [];
  const note = (_entry: unknown, side: string, line: unknown) => {
    if (side === 'C:' && /^(MAIL|RCPT)/.test(String(line))) commands.push(String(line));
  };
  const logger = { trace() {}, debug: note, info() {}, warn() {}, error() {}, fatal() {} };
  const { port, received } = await startSmtp({ hideSMTPUTF8, logger } as object);
  return { smtp: `127.0.0.1:${port}`, commands, received };
}

describe('a list of recipients', () => {
  test('has a local user before a named one, as the original does', async () => {
    const args = [...history.at(1), '-t', 'root', '-t', 'Carl <c@example.com>', '-t', 'ops, Di <d@example.com>'];
    expect((await ourMail(args)).to).toEqual((await perlMail(args)).to);
  });

  test.each([
    ['a@example.com b@example.com, Carl <c@example.com>', ['a@example.com', 'b@example.com', 'c@example.com']],
    ['<a@example.com> <b@example.com>', ['a@example.com', 'b@example.com']],
    ['"Lee, Ann" <a@example.com>; root (The admin, at night)', ['a@example.com', 'root']],
    ['team: root, Bo <b@example.com>;, Admin <ops>', ['root', 'b@example.com', 'ops']],
    ['a@example.com <a@example.com>, Bo Li b@example.com,', ['a@example.com', 'b@example.com']],
    ['Ann @ Work <a@example.com>', ['a@example.com']],
    ['"x@example.org" <a@example.com>, "a b"@example.com', ['a@example.com', '"a b"@example.com']],
    ['a@[IPv6:::1], a@EXAMPLE.com, a@example.com', ['a@[IPv6:::1]', 'a@EXAMPLE.com']],
    ['a@bücher.example, a@xn--bcher-kva.example, b@हिन्दी.example', ['a@bücher.example', 'b@हिन्दी.example']],
  ])('%s', async (to, expected) => {
    expect((await prepare({ to })).to).toEqual(expected);
  });

  test.each([
    'root a@example.com',
    'root ops, Carl <c@example.com>',
    'a@example.com Carl <c@example.com>',
    'Ann <a@example.com> Bo <b@example.com>',
    'Ann <a@example.com> root',
    'Ann <a@example.com, b@example.com>',
    'Ann <a@example.com',
    '"Ann <a@example.com>, b@example.com',
    '(Ann a@example.com, b@example.com',
    'a@example.com: b@example.com',
    'Ann <>',
  ])('is refused where someone could be missed: %s', (to) => {
    expect(() => new Notifier({ ...commit, to })).toThrow(`'${to}', which is not a mail address`);
  });

  test('reaches everyone, in any order, form and header', async () => {
    const { port, received } = await startSmtp();
    const { below, pick } = seededRandom(1);
    for (let round = 0; round < 12; round++) {
      const users: string[] = [];
      const mailbox = () => {
        const user = `u${users.push(`u${users.length}`) - 1}`;
        const full = `${user}@example.com`;
        return pick([
          user,
          `${user} (U)`,
          `Zoë <${user}>`,
          full,
          `<${full}>`,
          `A B <${full}>`,
          `"B, \\"A\\"" <${full}>`,
        ]);
      };
      const list = () => Array.from({ length: 1 + below(4) }, mailbox).join(pick([',', ', ', '; ']));
      await new Notifier({
        ...commit,
        smtp: `127.0.0.1:${port}`,
        to: [list(), list()],
        toRegexMap: { [list()]: '.' },
        addHeaders: { Cc: list() },
        addHeader: { Cc: list(), Bcc: list() },
      }).execute();
      expect(received[round].to.map((address) => address.split('@')[0])).toEqual(users);
    }
  });

  test("in a review's text can have names", async () => {
    const box = new Sandbox({ a: 'a\n' });
    box.write({ a: 'b\n' });
    const message = 'Look <e-mail:root; "Lee; Ann" <a@example.com>> <e-mail:b@example.com>';
    const { mail } = await sendForReview(box.wc, { message, dryRun: true });
    expect([mail.to, mail.subject]).toEqual([['root', 'a@example.com', 'b@example.com'], '[review] Look']);
  });
});

describe('an international address', () => {
  test('has its domain in Punycode, in the envelope and in every header', async () => {
    const { smtp, commands, received } = await strictSmtp(true);
    const addHeader = { Bcc: 'b@例え.example', 'Mail-Followup-To': 'Zoë <z@bücher.example>' };
    await new Notifier({
      ...commit,
      smtp,
      from: '',
      userDomain: 'müller.example',
      to: 'a@Bücher.example',
      addHeader,
    }).execute();
    expect(commands).toEqual([
      'MAIL FROM:<alice@xn--mller-kva.example>',
      'RCPT TO:<a@xn--bcher-kva.example>',
      'RCPT TO:<b@xn--r8jz45g.example>',
    ]);
    expect(received[0].to).toEqual(['a@bücher.example', 'b@例え.example']);
    expect((await parseMail(received[0].raw)).header('mail-followup-to')[0]).toMatch(/ <z@xn--bcher-kva.example>$/);
  });

  test("is the author's own, and sendmail's sender", async () => {
    const revision = history.setRevprop(history.add('m', put('b', 'b')), 'svn:author', 'ann@müller.example');
    const { sendmail } = await svnnotify([...history.at(revision), ...TO, '-E', '-D', 'example.com']);
    expect(sendmail.args()).toEqual(['-oi', '-t', '-f', 'ann@xn--mller-kva.example']);
  });

  test('needs SMTPUTF8 for its local part, and the others get the mail without it', async () => {
    const to = 'józef@example.com, a@example.com';
    const modern = await strictSmtp(false);
    await new Notifier({ ...commit, smtp: modern.smtp, to }).execute();
    expect(modern.commands[0]).toBe('MAIL FROM:<me@example.com> SMTPUTF8');
    expect(modern.received[0].to).toEqual(['józef@example.com', 'a@example.com']);

    const old = await strictSmtp(true);
    await expect(new Notifier({ ...commit, smtp: old.smtp, to }).execute()).rejects.toThrow(
      'it went to a@example.com, but the server lacks SMTPUTF8, so it cannot take józef@example.com',
    );
    expect(old.commands).toEqual(['MAIL FROM:<me@example.com>', 'RCPT TO:<a@example.com>']);
  });
});

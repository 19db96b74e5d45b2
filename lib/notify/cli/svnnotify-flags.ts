import { DELIVERY_FLAGS, type FlagGroups, specsOf } from './command';

/** Every option of svnnotify. */
export const FLAGS: FlagGroups = {
  'The commit': [
    ['repos-path|p=s', 'PATH', 'The repository: $1 in post-commit'],
    ['revision|r=s', 'NUMBER', 'The revision: $2 in post-commit'],
    ['svnlook|l=s', 'PROGRAM', 'Accepted, but not needed'],
  ],
  Addresses: [
    ['to|t=s@', 'ADDRESS', 'A recipient; can be repeated'],
    ['to-regex-map|x=s%', 'TO=REGEX', 'A recipient, if a changed path matches'],
    ['to-email-map=s%', 'REGEX=TO', 'The same, the other way round'],
    ['from|f=s', 'ADDRESS', 'The sender, if not the author'],
    ['user-domain|D=s', 'DOMAIN', 'Send from author@DOMAIN'],
    ['reply-to|R=s', 'ADDRESS', 'Where replies go'],
    ['add-header=s%', 'NAME=VALUE', 'One more header; can be repeated'],
  ],
  Subject: [
    ['subject-prefix|P=s', 'TEXT', 'Start with this; %d is the revision'],
    ['subject-cx|C', '', 'Name the changed file or directory'],
    ['strip-cx-regex|X=s@', 'REGEX', 'Remove this from that name; can be repeated'],
    ['no-first-line|O', '', 'Leave the log message out'],
    ['max-sub-length|i=i', 'N', 'Cut after the last word within N characters'],
  ],
  Body: [
    ['handler|H=s', 'NAME', 'HTML, HTML::ColorDiff, Alternative or a module'],
    ['alternative|alt=s@', 'NAME', "Alternative's other part; HTML by default"],
    ['filter|F=s@', 'NAME', 'Markdown, Trac or a module; can be repeated'],
    ['header=s', 'TEXT', 'Text at the top'],
    ['footer=s', 'TEXT', 'Text at the bottom'],
    ['wrap-log', '', 'HTML: show the log message as paragraphs'],
    ['css-url=s', 'URL', 'HTML: link to this style sheet'],
  ],
  Diff: [
    ['with-diff|d', '', 'Put the diff in the body'],
    ['attach-diff|a', '', 'Attach the diff instead'],
    ['diff-switches|w=s', 'TEXT', 'Switches as for svnlook diff'],
    ['diff-content-type=s', 'TYPE', "The attachment's type; text/plain by default"],
    ['max-diff-length|e=i', 'N', 'Stop the diff at N characters'],
  ],
  'Links (%s in a URL is the name or number)': [
    ['author-url|A=s', 'URL', 'Link the author'],
    ['revision-url|U|svnweb-url|S|viewcvs-url=s', 'URL', 'Link this revision and those in the message'],
    ['rt-url|T=s', 'URL', 'Link "RT #12" and "ticket 12"'],
    ['bugzilla-url|B=s', 'URL', 'Link "bug 12"'],
    ['jira-url|J=s', 'URL', 'Link "ABC-12"'],
    ['gnats-url|G=s', 'URL', 'Link "PR 12"'],
    ['ticket-map=s%', 'REGEX=URL', 'Link what REGEX captures; can be repeated'],
    ['ticket-regex=s', 'REGEX', 'Deprecated: half of a --ticket-map'],
    ['ticket-url=s', 'URL', 'Deprecated: the other half'],
    ['linkize', '', 'HTML: link URLs and mail addresses'],
    ['trac-url=s', 'URL', 'The site that the Trac filter links to'],
  ],
  Encodings: [
    ['encoding|charset|c=s', 'NAME', 'Of the mail, and the default for the next two'],
    ['svn-encoding=s', 'NAME', 'Of log messages, and the default for the next'],
    ['diff-encoding=s', 'NAME', 'Of the files in the diff'],
    ['language|g=s', 'TAG', 'For the Content-Language header'],
  ],
  Delivery: [...DELIVERY_FLAGS, ['smtp-authtype=s']],
  Information: [
    ['verbose|V+', '', 'Tell what is done; up to three times'],
    ['help|h', '', 'Print this list'],
    ['man|m', '', 'Print the manual'],
    ['version|v', '', 'Print the version'],
  ],
};

const OF_HANDLERS = /^(?:alternative|wrap-log|css-url|linkize|trac-url)\b/;
const NEW = /^(?:smtp-pass-file|smtp-ca-file|smtp-insecure|dry-run)\b/;
const specs = specsOf(FLAGS);

/** The original reads its own options before its handlers'. Ours come last, so its abbreviations all still work. */
export const TIERS: string[][] = [
  specs.filter((spec) => !OF_HANDLERS.test(spec) && !NEW.test(spec)),
  specs.filter((spec) => OF_HANDLERS.test(spec)),
  specs.filter((spec) => NEW.test(spec)),
];

// Checks a Notifier's options, and settles their aliases and defaults.
import { isRegExp } from 'node:util/types';
import * as check from '../core/checks';
import { type Schema, shape } from '../core/options';
import { parseDiffSwitches } from './diff-switches';
import { encodingName, savedText } from './encodings';
import { type LinkRule, TICKET_SYSTEMS } from './links';
import { addressList, headerMap, mailSchema, matching } from './mail/settings';
import { perlRegex } from './perl-regex';
import { filterOrName, handlerOrName } from './plugin-loader';
import type { NotifierOptions, Pattern } from './types';

const pattern: check.Check<Pattern> = (value, name) => (isRegExp(value) ? value : check.text(value, name));

const revision: check.Check<number> = (value, name) => {
  if (typeof value !== 'string') return check.count(value, name);
  const digits = /^\s*r?(\d+)\s*$/.exec(value)?.[1];
  if (!digits) throw new TypeError(`${name} must be a revision number, not '${value}'`);
  return check.count(Number(digits), name);
};

const checkOptions = shape(
  {
    ...mailSchema,
    reposPath: check.localPath,
    revision,
    toRegexMap: check.recordOf(check.oneOrMany(pattern)),
    toEmailMap: check.recordOf(check.oneOrMany(addressList)),
    svnEncoding: encodingName,
    withDiff: check.boolean,
    attachDiff: check.boolean,
    diffSwitches: check.text,
    diffContentType: matching(
      /^(?!multipart\/|message\/)[\w.+-]{1,127}\/[\w.+-]{1,127} *(;[ -~]{0,200})?$/i,
      'a type such as text/x-diff',
    ),
    subjectPrefix: savedText,
    subjectCx: check.boolean,
    stripCxRegex: check.oneOrMany(pattern),
    noFirstLine: check.boolean,
    maxSubLength: check.count,
    header: savedText,
    footer: savedText,
    handler: handlerOrName,
    alternative: check.oneOrMany(handlerOrName),
    filter: check.oneOrMany(filterOrName),
    custom: check.record,
    linkize: check.boolean,
    wrapLog: check.boolean,
    cssUrl: check.text,
    authorUrl: check.text,
    revisionUrl: check.text,
    ticketMap: check.recordOf(check.text),
    rtUrl: check.text,
    bugzillaUrl: check.text,
    jiraUrl: check.text,
    gnatsUrl: check.text,
    tracUrl: check.text,
    verbose: check.count,
    addHeaders: headerMap,
    alternatives: check.oneOrMany(handlerOrName),
    filters: check.oneOrMany(filterOrName),
    charset: encodingName,
    svnwebUrl: check.text,
    viewcvsUrl: check.text,
    ticketRegex: pattern,
    ticketUrl: check.text,
    svnlook: check.text,
    smtpAuthtype: check.text,
  } satisfies Schema<NotifierOptions>,
  'reposPath',
  'revision',
);

type Given = ReturnType<typeof checkOptions>;

/** Recipients, and the pattern of the paths that they want to hear of. */
export interface Route {
  to: string;
  pattern: RegExp;
}

function routesOf({ toRegexMap = {}, toEmailMap = {} }: Given): Route[] {
  // Paths have no leading slash, but people write one.
  const compile = (source: Pattern, name: string): RegExp =>
    perlRegex(typeof source === 'string' ? source.replace(/^\^\\?\//, '^') : source, name);
  return [
    ...Object.entries(toRegexMap).flatMap(([to, patterns]) =>
      patterns.map((source) => ({
        // Checked only if it is used, since hooks make these of the author's name.
        to,
        pattern: compile(source, 'options.toRegexMap'),
      })),
    ),
    ...Object.entries(toEmailMap).flatMap(([source, lists]) =>
      lists.map((to) => ({ to, pattern: compile(source, 'options.toEmailMap') })),
    ),
  ];
}

function ticketsOf(given: Given): LinkRule[] {
  const { rtUrl: rt, bugzillaUrl: bugzilla, jiraUrl: jira, gnatsUrl: gnats } = given;
  const urls = new Map(Object.entries(given.ticketMap ?? {}));
  for (const [system, url] of Object.entries({ rt, bugzilla, jira, gnats })) if (url) urls.set(system, url);
  const rules = [...urls].map(([key, url]) => ({
    pattern: perlRegex(TICKET_SYSTEMS.get(key) ?? key, 'options.ticketMap', 'gi'),
    url,
  }));
  if (!given.ticketRegex) return rules;
  // On the original's command line, these five options are one.
  const url = given.ticketUrl || rt || bugzilla || jira || gnats;
  if (!url) throw new TypeError('options.ticketRegex needs options.ticketUrl');
  const custom = { pattern: perlRegex(given.ticketRegex, 'options.ticketRegex', 'gi'), url };
  return [...rules.filter((rule) => rule.url !== url), custom];
}

function addedHeaders({ addHeaders = {}, addHeader = {} }: Given): Record<string, string[]> {
  const headers = new Map(Object.entries(addHeaders));
  for (const [name, values] of Object.entries(addHeader)) headers.set(name, [...(headers.get(name) ?? []), ...values]);
  return Object.fromEntries(headers);
}

function revisionUrlOf(given: Given): string | undefined {
  const url = given.revisionUrl || given.svnwebUrl || given.viewcvsUrl;
  // The original takes a URL without a placeholder for that of an SVN::Web site.
  return url && !/%(1\$)?s/.test(url) ? `${url}/revision/?rev=%s&view=rev` : url;
}

/** Checks the options. `given` is a copy of them; the rest is ready for use. */
export function readSettings(options: unknown) {
  const given = checkOptions(options, 'options');
  const encoding = given.encoding || given.charset || 'UTF-8';
  const svnEncoding = given.svnEncoding || encoding;
  return {
    ...given,
    given,
    encoding,
    svnEncoding,
    diffEncoding: given.diffEncoding || svnEncoding,
    diffSwitches: parseDiffSwitches(given.diffSwitches ?? ''),
    addHeader: addedHeaders(given),
    alternative: [...(given.alternatives ?? []), ...(given.alternative ?? [])],
    filter: [...(given.filters ?? []), ...(given.filter ?? [])],
    stripCxRegex: (given.stripCxRegex ?? []).map((source) => perlRegex(source, 'options.stripCxRegex')),
    routes: routesOf(given),
    tickets: ticketsOf(given),
    revisionUrl: revisionUrlOf(given),
  };
}

/** A Notifier's options, ready for use. */
export type Settings = ReturnType<typeof readSettings>;

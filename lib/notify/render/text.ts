import { fillUrl, findReferences, type LinkRule, revisionRule } from '../links';
import { factLines, type Look, listLines, type Report, titledLists } from './report';

function linkList(heading: string[], message: string, rules: LinkRule[]): string[] {
  const urls = rules.flatMap(({ pattern, url }) =>
    findReferences(message, pattern).map(({ id }) => `    ${fillUrl(url, id)}`),
  );
  return urls.length > 0 ? ['', ...heading, ...urls] : [];
}

const joined = (lines: readonly string[]): string => (lines.length > 0 ? `${lines.join('\n')}\n` : '');

const spaced = (lines: string[]): string[] => (lines.length > 0 ? [...lines, ''] : []);

/** The plain-text body. Its layout is the original's to the byte, because scripts read these mails. */
export async function renderText(report: Report, look: Look): Promise<string> {
  const { filters, header, footer, revisionUrl, tickets = [] } = look;
  const filtered = async (part: Parameters<NonNullable<typeof filters>['lines']>[0], lines: string[]) =>
    filters ? filters.lines(part, lines) : lines;

  const blocks: (readonly string[])[] = [
    spaced(await filtered('startBody', header ? [header] : [])),
    await filtered('metadata', factLines(report.facts)),
  ];
  const message = (await filtered('logMessage', report.message)).join('\n');
  blocks.push(
    ['Log Message:', '-----------', message],
    linkList(['Revision Links:', '--------------'], message, revisionUrl ? [revisionRule(revisionUrl)] : []),
    linkList(['Ticket Links:', '------------'], message, tickets),
  );
  for (const list of titledLists(report.paths)) blocks.push([''], await filtered('fileLists', listLines(list)));
  const diff = (await report.diff?.text()) ?? '';
  const end = spaced(await filtered('endBody', footer ? [footer] : []));
  return `${blocks.map(joined).join('')}\n${diff}${joined(end)}`;
}

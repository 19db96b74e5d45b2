// Trac's wiki formatting, block by block.

import { withoutByteOrderMark } from '../encodings';
import { escapeHtml } from '../render/escape';
import type { Filter } from '../types';
import { tracInline } from './trac-inline';

const MAX_NESTING = 8;

/** An element that can span lines. Two with the same `tag` are the same element. */
interface Container {
  name: string;
  tag: string;
}

const container = (name: string, attributes = ''): Container => ({ name, tag: `<${name}${attributes}>` });

function listFor(marker: string): Container {
  if (marker === '*' || marker === '-') return container('ul');
  return container('ol', /\d/.test(marker) ? '' : ` type="${marker[0]}"`);
}

class TracPage {
  #html = '';
  #open: Container[] = [];
  /** The open lists, outermost first. Each has an open item. */
  #lists: { indent: number; list: Container }[] = [];

  constructor(private readonly site: string | undefined) {}

  render(lines: string[]): string {
    for (let i = 0; i < lines.length; i++) {
      const line = withoutByteOrderMark(lines[i] as string);
      if (line.trim() !== '{{{') {
        this.#line(line.trimEnd());
        continue;
      }
      const code: string[] = [];
      while (++i < lines.length && lines[i]?.trim() !== '}}}') code.push(lines[i] as string);
      // A processor such as #!html is never run.
      if (/^#!\w+$/.test(code[0] ?? '')) code.shift();
      this.#write([], `<pre>${escapeHtml(code.join('\n'))}</pre>`);
    }
    this.#write([], '');
    return this.#html;
  }

  #inline(text: string): string {
    return tracInline(text.trim(), this.site);
  }

  /** Writes `html` inside `containers`. The first `keep` of them go on from the line before, if they were open. */
  #write(containers: Container[], html: string, keep = containers.length): void {
    let same = 0;
    while (same < keep && this.#open[same]?.tag === containers[same]?.tag) same++;
    for (const { name } of this.#open.slice(same).reverse()) this.#html += `</${name}>`;
    for (const { tag } of containers.slice(same)) this.#html += tag;
    this.#html += `${html}\n`;
    this.#open = containers;
    if (containers.at(-1)?.name !== 'li') this.#lists = [];
  }

  #item(indent: number, marker: string, text: string): void {
    const lists = this.#lists.filter((open) => open.indent < indent).slice(0, MAX_NESTING);
    const sibling = this.#lists[lists.length]?.list;
    const list = listFor(marker);
    // 'b.' goes on from 'a.'.
    this.#lists = [...lists, { indent, list: sibling?.name === list.name ? sibling : list }];
    const containers = this.#lists.flatMap((open) => [open.list, container('li')]);
    this.#write(containers, this.#inline(text), containers.length - 1);
  }

  #line(line: string): void {
    const heading = /^(={1,6}) (.*?)(?: \1(?: #\S+)?)?$/.exec(line.trim());
    const item = /^( *)([*-]|\d+\.|(?<= )(?:[a-zA-Z]|[ivx]+|[IVX]+)\.) (.*)$/.exec(line);
    const quote = /^>[> ]*/.exec(line)?.[0];
    const term = /^ (.+?)::(?: (.*))?$/.exec(line);
    if (line === '') this.#write([], '');
    else if (/^-{4,}$/.test(line)) this.#write([], '<hr>');
    else if (heading) {
      const name = `h${heading[1]?.length}`;
      this.#write([], `<${name}>${this.#inline(heading[2] ?? '')}</${name}>`);
    } else if (item) this.#item(item[1]?.length ?? 0, item[2] ?? '', item[3] ?? '');
    else if (quote) {
      const depth = Math.min(quote.replaceAll(' ', '').length, MAX_NESTING);
      const citations = Array(depth).fill(container('blockquote', ' class="citation"'));
      this.#write(citations, this.#inline(line.slice(quote.length)));
    } else if (/^\s*\|\|.*\|\|$/.test(line)) {
      const cells = line
        .trim()
        .slice(2, -2)
        .split('||')
        .map((cell) => {
          const title = /^=(.*)=$/.exec(cell)?.[1];
          return title ? `<th>${this.#inline(title)}</th>` : `<td>${this.#inline(cell)}</td>`;
        });
      this.#write([container('table')], `<tr>${cells.join('')}</tr>`);
    } else if (term) {
      this.#write([container('dl')], `<dt>${this.#inline(term[1] ?? '')}</dt>`);
      this.#write([container('dl'), container('dd')], this.#inline(term[2] ?? ''));
    } else if (line.startsWith(' ')) {
      const goesOn = ['li', 'dd'].includes(this.#open.at(-1)?.name ?? '');
      this.#write(goesOn ? this.#open : [container('blockquote')], this.#inline(line));
    } else this.#write([container('p')], this.#inline(line));
  }
}

/** Shows the log message as Trac's wiki text in HTML mail. */
export const trac: Filter = {
  logMessage: (lines, { contentType, options }) =>
    contentType === 'text/html' ? { html: new TracPage(options.tracUrl).render(lines) } : lines,
};

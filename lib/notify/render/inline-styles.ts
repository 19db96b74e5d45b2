// Moves style rules into the elements, because web mail drops style sheets.
import { escapeHtml } from './escape';

/** A selector and its declarations. */
export type StyleRule = readonly [selector: string, declarations: string];

/** Names, classes and IDs, and descendants of those. */
const INLINABLE = /^[\w.#\s-]+$/;
const EMPTY_ELEMENTS = new Set(['br', 'col', 'hr', 'img', 'link', 'meta', 'wbr']);

/** Splits CSS into the rules that can be inlined, and the rest, such as `@media` and `:hover`. */
export function parseCss(css: string): { rules: StyleRule[]; rest: string } {
  const { parse }: typeof import('postcss') = require('postcss');
  const sheet = parse(css, { map: false });
  const rules: StyleRule[] = [];
  sheet.each((node) => {
    if (node.type !== 'rule' || !node.selectors.every((selector) => INLINABLE.test(selector))) return;
    const declarations = node.nodes.filter((child) => child.type === 'decl').join(';');
    for (const selector of node.selectors) rules.push([selector, declarations]);
    node.remove();
  });
  return { rules, rest: sheet.toString().trim() };
}

/** An opening tag in its place. Equal tags in equal places share one, so a long diff is matched only once. */
interface Element {
  name: string;
  /** Its name, `.class` and `#id`. */
  marks: Set<string>;
  parent: Element | null;
  /** The nearest ancestor that a rule could ask for. Markup can nest the others without limit. */
  context: Element | null;
  children: Map<string, Element>;
  styledTag: string;
}

interface Matcher {
  /** For the element and then its ancestors, the marks that each must have. */
  steps: string[][];
  weight: number;
  declarations: string;
}

function matcherFor([selector, declarations]: StyleRule): Matcher {
  const steps = selector
    .trim()
    .split(/\s+/)
    .reverse()
    .map((step) => step.split(/(?=[.#])/));
  const weight = steps.flat().reduce((sum, mark) => sum + (mark[0] === '#' ? 10_000 : mark[0] === '.' ? 100 : 1), 0);
  return { steps, weight, declarations };
}

function matches(element: Element, steps: string[][]): boolean {
  let step = 0;
  for (let at: Element | null = element; at && step < steps.length; at = at.context) {
    const { marks } = at;
    if (steps[step]?.every((mark) => marks.has(mark))) step++;
    else if (step === 0) return false;
  }
  return step === steps.length;
}

function styledElement(tag: string, parent: Element, matchers: Matcher[]): Element {
  const name = /\w+/.exec(tag)?.[0] ?? '';
  const marks = new Set([name]);
  for (const [, attribute, values = ''] of tag.matchAll(/\s(class|id)="([^"]*)"/g))
    for (const value of values.split(' ')) marks.add((attribute === 'id' ? '#' : '.') + value);
  const isAskedFor = matchers.some(({ steps }) => steps.some((step) => step.every((mark) => parent.marks.has(mark))));
  const context = isAskedFor ? parent : parent.context;
  const element: Element = { name, marks, parent, context, children: new Map(), styledTag: tag };
  const matched = matchers.filter(({ steps }) => marks.has(steps[0]?.[0] ?? '') && matches(element, steps));
  if (matched.length === 0) return element;
  const style = escapeHtml(matched.map((matcher) => matcher.declarations).join(';'));
  // The element's own style comes last, and so wins.
  element.styledTag = /\sstyle=["']/.test(tag)
    ? tag.replace(/\sstyle=["']/, (start) => `${start}${style};`)
    : tag.replace(/\/?>$/, (end) => ` style="${style}"${end}`);
  return element;
}

/** Gives elements the declarations of the rules that match them. It must be shown a document in order. */
export class Inliner {
  readonly #matchers: Matcher[];
  readonly #stylesLinks: boolean;
  #open: Element = { name: '', marks: new Set(), parent: null, context: null, children: new Map(), styledTag: '' };

  constructor(rules: readonly StyleRule[]) {
    this.#matchers = rules.map(matcherFor).sort((a, b) => a.weight - b.weight);
    this.#stylesLinks = this.#matchers.some(({ steps }) => steps.flat().includes('a'));
  }

  /** The next stretch of markup, styled. */
  style(html: string): string {
    return html.replace(/<(\/?)([a-z][a-z\d]*)\b[^<>]*>/g, (tag, closes: string, name: string) => {
      // A list has a link for each path, and no two are alike.
      if (!this.#stylesLinks && tag.startsWith('<a href="#') && !tag.includes(' class=')) return tag;
      if (!closes) return this.#enter(tag).styledTag;
      let closed: Element | null = this.#open;
      while (closed && closed.name !== name) closed = closed.parent;
      this.#open = closed?.parent ?? this.#open;
      return tag;
    });
  }

  /** The next element, styled. Its content is not searched for tags, which makes this the way for a long diff. */
  element(tag: string, content: () => string): string {
    const outer = this.#open;
    const { styledTag, name } = this.#enter(tag);
    const html = `${styledTag}${content()}</${name}>`;
    this.#open = outer;
    return html;
  }

  #enter(tag: string): Element {
    let element = this.#open.children.get(tag);
    if (!element) {
      element = styledElement(tag, this.#open, this.#matchers);
      this.#open.children.set(tag, element);
    }
    if (!EMPTY_ELEMENTS.has(element.name)) this.#open = element;
    return element;
  }
}

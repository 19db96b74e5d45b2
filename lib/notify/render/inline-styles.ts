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
  for (let at: Element | null = element; at && step < steps.length; at = at.parent) {
    const { marks } = at;
    if (steps[step]?.every((mark) => marks.has(mark))) step++;
    else if (step === 0) return false;
  }
  return step === steps.length;
}

function styledElement(tag: string, name: string, parent: Element, matchers: Matcher[]): Element {
  const marks = new Set([name]);
  for (const [, attribute, values = ''] of tag.matchAll(/\s(class|id)="([^"]*)"/g))
    for (const value of values.split(' ')) marks.add((attribute === 'id' ? '#' : '.') + value);
  const element: Element = { name, marks, parent, children: new Map(), styledTag: tag };
  const matched = matchers.filter(({ steps }) => matches(element, steps));
  if (matched.length === 0) return element;
  const style = escapeHtml(matched.map((matcher) => matcher.declarations).join(';'));
  // The element's own style comes last, and so wins.
  element.styledTag = /\sstyle=["']/.test(tag)
    ? tag.replace(/\sstyle=["']/, (start) => `${start}${style};`)
    : tag.replace(/\/?>$/, (end) => ` style="${style}"${end}`);
  return element;
}

/** Gives each element the declarations of the rules that match it, in the order of the cascade. */
export function inlineStyles(html: string, rules: readonly StyleRule[]): string {
  const matchers = rules.map(matcherFor).sort((a, b) => a.weight - b.weight);
  let open: Element = { name: '', marks: new Set(), parent: null, children: new Map(), styledTag: '' };
  return html.replace(/<(\/?)([a-z][a-z\d]*)\b[^<>]*>/g, (tag, closes: string, name: string) => {
    if (closes) {
      let closed: Element | null = open;
      while (closed && closed.name !== name) closed = closed.parent;
      open = closed?.parent ?? open;
      return tag;
    }
    let element = open.children.get(tag);
    if (!element) {
      element = styledElement(tag, name, open, matchers);
      open.children.set(tag, element);
    }
    if (!EMPTY_ELEMENTS.has(name)) open = element;
    return element.styledTag;
  });
}

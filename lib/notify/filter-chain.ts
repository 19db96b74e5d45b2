import * as check from '../core/checks';
import { shape } from '../core/options';
import type { Filter, Markup, NotifyContext, PartFilter } from './types';

type Point = 'prePrepare' | 'postPrepare' | 'preExecute' | 'postExecute';
type Part = Exclude<keyof Filter, Point | 'options'>;

/** The parts that are text in every body, and that a filter can turn into markup. */
export type TextPart = 'metadata' | 'logMessage' | 'fileLists';

/** Any string. Unlike an argument, what a filter passes on can hold whatever a committer wrote. */
export const anyString: check.Check<string> = (value, name) =>
  typeof value === 'string' ? value : check.refuse(name, 'a string', value);

const lines = check.arrayOf(anyString);

const linesOrMarkup: check.Check<string[] | Markup> = (value, name) =>
  Array.isArray(value) || typeof value !== 'object'
    ? lines(value, name)
    : shape({ html: anyString }, 'html')(value, name);

const lineSource: check.Check<AsyncIterable<string>> = (value, name) => {
  if (!Array.isArray(value) && !(Symbol.asyncIterator in Object(value)))
    check.refuse(name, 'an array or an async iterable', value);
  return (async function* () {
    for await (const line of value as AsyncIterable<unknown>) yield anyString(line, `A line from the diff filter`);
  })();
};

/** Runs a mail's filters in order, and checks what each gives. */
export class FilterChain {
  constructor(
    private readonly filters: readonly Filter[],
    private readonly context: NotifyContext,
  ) {}

  has(part: Part): boolean {
    return this.filters.some((filter) => filter[part]);
  }

  async reach(point: Point): Promise<void> {
    for (const filter of this.filters) await filter[point]?.(this.context);
  }

  string(part: 'from' | 'subject', value: string): Promise<string> {
    return this.#run(part, value, anyString);
  }

  lines(part: Exclude<Part, 'from' | 'subject' | 'diff'>, value: readonly string[]): Promise<string[]> {
    return this.#run(part, [...value], lines);
  }

  diff(value: AsyncIterable<string>): Promise<AsyncIterable<string>> {
    return this.#run('diff', value, lineSource);
  }

  /** For HTML. The first filter that gives markup is the last to run, since the others expect text. */
  linesOrMarkup(part: TextPart, value: readonly string[]): Promise<string[] | Markup> {
    return this.#run(part, [...value], linesOrMarkup, (result) => !Array.isArray(result));
  }

  async #run<T>(part: Part, start: T, checkResult: check.Check<T>, isFinal?: (value: T) => boolean): Promise<T> {
    let value = start;
    for (const filter of this.filters) {
      const change = filter[part] as PartFilter<T> | undefined;
      if (!change) continue;
      const result = (await change.call(filter, value, this.context)) ?? value;
      value = checkResult(result, `The result of the ${part} filter`);
      if (isFinal?.(value)) break;
    }
    return value;
  }
}

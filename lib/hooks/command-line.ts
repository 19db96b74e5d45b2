// Reads a hook's arguments back from the command line with which Subversion starts a batch file on Windows:
//
//   cmd.exe /C ""C:\repo\hooks\pre-lock.cmd" C:^\repo ^"/a b^&c^" alice ^"^" 0"
//
// It quotes an argument that is empty or has a space, but leaves the quotes inside one as they are.

/** Each place at which the argument that starts at `start` could end, with its value. */
function* argumentsAt(text: string, start: number): Generator<[end: number, value: string]> {
  const space = text.indexOf(' ', start);
  const word = text.slice(start, space < 0 ? undefined : space);
  const opensQuote = word.startsWith('"');
  if (word !== '' && (!opensQuote || /^".+"$/s.test(word))) yield [start + word.length, word];
  if (!opensQuote) return;
  for (const { index } of text.slice(start + 1).matchAll(/"(?= |$)/g)) {
    const value = text.slice(start + 1, start + 1 + index);
    if (value === '' || /\s/.test(value)) yield [start + index + 2, value];
  }
}

/** The ways in which `text` is `count` arguments. It stops at two. */
function readings(text: string, count: number): string[][] {
  const known = new Map<string, string[][]>();
  const from = (start: number, left: number): string[][] => {
    if (start > text.length || left === 0) return start > text.length && left === 0 ? [[]] : [];
    let found = known.get(`${start} ${left}`);
    if (found) return found;
    found = [];
    for (const [end, value] of argumentsAt(text, start)) {
      found.push(...from(end + 1, left - 1).map((rest) => [value, ...rest]));
      if (found.length > 1) break;
    }
    known.set(`${start} ${left}`, found);
    return found;
  };
  return from(0, count);
}

/** @param count How many Subversion gives this hook. Someone who tries it by hand may give another number. */
export function hookArguments(commandLine: string, count: number): string[] {
  const command = /\s\/c\s+(.*)$/is.exec(commandLine)?.[1] ?? '';
  const unwrapped = /^"(".*)"$/s.exec(command)?.[1] ?? command;
  const text = unwrapped.replace(/^(?:"[^"]*"|\S*) */, '').replace(/"[^"]*"|\^(.)/gs, (all, escaped) => escaped ?? all);
  const [only, other] = readings(text, count);
  // A guess could take a part of the path for the user's name.
  if (other) throw new Error("The hook's arguments cannot be told apart, because of the double quotes in them.");
  return only ?? Array.from(text.matchAll(/"(.*?)"(?= |$)|\S+/gs), ([word, quoted]) => quoted ?? word);
}

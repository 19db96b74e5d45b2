// Makes the callers of a function call the stand-in that native/ has for it. See native/core/stand_in.h.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Library } from './libraries';
import type { Target } from './targets';
import { run, WORK } from './work';

const read = (file: string): string => readFileSync(join(WORK, file), 'latin1');

/** Some stand-ins are for one system only, so the preprocessor must say which there are. */
function standIns({ files, flags }: Library, { triple }: Target): string[] {
  const command = `./zig c++ -target ${triple} ${flags.join(' ')} -E`;
  return files
    .filter((file) => /^STAND_IN\(/m.test(read(file)))
    .flatMap((file) => run(WORK, 'sh', '-c', `${command} ${file}`).match(/(?<=\bsvnjs_)\w+/g) ?? []);
}

/** Gives each file's extra flags. A file that does not call the function is left alone, and so is not compiled anew. */
export function renamings(libraries: Library[], target: Target): (file: string) => string[] {
  const names = libraries.flatMap((library) => standIns(library, target));
  return (file) => {
    const text = read(file);
    // A call is indented. A definition, of the original or of the stand-in, is not.
    const defines = (name: string) => new RegExp(`^(STAND_IN\\(${name},|(\\w.*[ *])?${name}\\()`, 'm').test(text);
    return [...new Set(names)]
      .filter((name) => new RegExp(`\\b${name}\\b`).test(text) && !defines(name))
      .map((name) => `-D${name}=svnjs_${name}`);
  };
}

// The key=value words of a switch file's lines.
import { TreeswitchError } from '../../base/error.js';
import { quote } from '../../base/text-file.js';

export type Keys<T> = Readonly<Record<string, (value: string) => Partial<T>>>;

/** Spaces beside `=` and `,` are forgiven. */
export function wordsOf(line: string): string[] {
  const content = line.split('#', 1)[0]!.replace(/\s+/g, ' ').trim();
  return content === '' ? [] : content.replace(/ ?([=,]) ?/g, '$1').split(' ');
}

export function parseOptions<T>(words: readonly string[], keys: Keys<T>, place: string): Partial<T> {
  const seen = new Set<string>();
  const options: Partial<T> = {};
  for (const word of words) {
    const equals = word.indexOf('=');
    if (equals < 0) throw new TreeswitchError(`${quote(word)} is not key=value. Start a comment with #`);
    const key = word.slice(0, equals).toLowerCase();
    if (!Object.hasOwn(keys, key)) {
      throw new TreeswitchError(
        `unknown key ${quote(key)} for ${place}. Use ${Object.keys(keys).join(', ')}`,
      );
    }
    if (seen.has(key)) throw new TreeswitchError(`${key} is given twice. Remove one of them`);
    seen.add(key);
    Object.assign(options, keys[key]!(word.slice(equals + 1)));
  }
  return options;
}

// The key=value words of a switch file's lines.
import { TreeswitchError } from '../../base/error.js';
import { quote } from '../../base/text-file.js';
import { checkedNumber } from './config.js';

/** Each is given its value, what the words before it have set, and the instance that stands for `<N>` in its key. */
export type Keys<T> = Readonly<
  Record<string, (value: string, earlier: Partial<T>, instance: number) => Partial<T>>
>;

const INSTANCE = /(?<=^msti)\d+/;

/** A key as `Keys` lists it: `msti<N>-cost` for `msti2-cost`. */
export function formOfKey(key: string): string {
  return key.replace(INSTANCE, '<N>');
}

/** The instance that a key names, or 0. */
export function instanceOfKey(key: string): number {
  const digits = INSTANCE.exec(key)?.[0];
  return digits === undefined ? 0 : checkedNumber('instance', digits);
}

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
    const form = formOfKey(key);
    if (!Object.hasOwn(keys, form)) {
      throw new TreeswitchError(
        `unknown key ${quote(key)} for ${place}. Use ${Object.keys(keys).join(', ')}`,
      );
    }
    const instance = instanceOfKey(key);
    if (seen.has(form + instance)) throw new TreeswitchError(`${key} is given twice. Remove one of them`);
    seen.add(form + instance);
    Object.assign(options, keys[form]!(word.slice(equals + 1), options, instance));
  }
  return options;
}

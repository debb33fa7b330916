import { PORT_ROLES, PORT_STATES, type PortRole, type PortState } from '../proto/model.js';

/** Both directions between `blocking` and `PORT_STATE_BLOCKING`. An unknown value is left for validation. */
export function enumCodec<Prefix extends string, Word extends string>(
  prefix: Prefix,
  words: readonly Word[],
): { encode(word: Word): `${Prefix}${Uppercase<Word>}`; decode(value: string): Word } {
  const values = new Map(words.map((word) => [word, prefix + word.toUpperCase()]));
  const byValue = new Map(Array.from(values, ([word, value]) => [value, word]));
  return {
    encode: (word) => values.get(word) as `${Prefix}${Uppercase<Word>}`,
    decode: (value) => byValue.get(value) ?? (value as Word),
  };
}

export const STATES = enumCodec<'PORT_STATE_', PortState>('PORT_STATE_', PORT_STATES);
export const ROLES = enumCodec<'PORT_ROLE_', PortRole>('PORT_ROLE_', PORT_ROLES);

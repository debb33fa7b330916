// A value in a description, with the way to it, so that a fault can be traced to its line.
import { quote } from '../base/text-file.js';
import { TreeswitchError } from '../base/error.js';
import { formOfKey } from '../dataplane/config/words.js';

export type Path = readonly (string | number)[];

export class ItemError extends TreeswitchError {
  constructor(
    readonly path: Path,
    message: string,
  ) {
    super(message);
  }
}

export class Item {
  constructor(
    private readonly value: unknown,
    private readonly path: Path = [],
  ) {}

  get isEmpty(): boolean {
    return this.value === undefined || this.value === null || this.value === '';
  }

  get isMapping(): boolean {
    return typeof this.value === 'object' && this.value !== null && !Array.isArray(this.value);
  }

  /** Runs `work`, and blames this item for a failure that names no item of its own. */
  blame<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      const unplaced = error instanceof TreeswitchError && !(error instanceof ItemError);
      throw unplaced ? new ItemError(this.path, error.message) : error;
    }
  }

  /** Reads a single value, which reaches `parse` as text. */
  read<T>(parse: (text: string) => T): T {
    const { value } = this;
    if (typeof value === 'boolean') return this.blame(() => parse(value ? 'yes' : 'no'));
    if (this.isEmpty || (typeof value !== 'string' && typeof value !== 'number'))
      throw this.mustBe('a single value');
    return this.blame(() => parse(String(value).trim()));
  }

  text(): string {
    return this.read((text) => text);
  }

  list(): Item[] {
    if (this.isEmpty) return [];
    if (!Array.isArray(this.value)) throw this.mustBe('a list, each entry on a line that starts with "- "');
    return this.value.map((value, index) => new Item(value, [...this.path, index]));
  }

  /** A list, or one line of words. */
  words(): Item[] {
    if (this.isEmpty || typeof this.value === 'object') return this.list();
    return this.text()
      .split(/[\s,]+/)
      .map((word) => new Item(word, this.path));
  }

  entries(): [string, Item][] {
    if (this.isEmpty) return [];
    if (!this.isMapping) throw this.mustBe('a mapping of "key: value" pairs');
    const pairs =
      this.value instanceof Map ? [...(this.value as Map<unknown, unknown>)] : Object.entries(this.value!);
    return pairs.map(([key, value]) => {
      if (typeof key !== 'string') throw this.mustBe('a mapping whose keys are plain words');
      return [key, new Item(value, [...this.path, key])];
    });
  }

  /**
   * A mapping that has no keys but these, in which `<N>` stands for an instance's number. One whose value is
   * undefined counts as left out.
   */
  fields<Key extends string>(keys: readonly Key[]): Partial<Record<Key, Item>> {
    const fields: Partial<Record<Key, Item>> = {};
    for (const [key, item] of this.entries()) {
      if (!keys.includes(formOfKey(key) as Key) || key.includes('<'))
        throw item.fault(`unknown key ${quote(key)}. Use ${keys.join(', ')}`);
      if (item.value !== undefined) fields[key as Key] = item;
    }
    return fields;
  }

  fault(message: string): ItemError {
    return new ItemError(this.path, message);
  }

  private mustBe(form: string): ItemError {
    const key = this.path.at(-1);
    const title = typeof key === 'string' ? quote(key) : key === undefined ? 'a topology' : 'this entry';
    return this.fault(`${title} must be ${form}`);
  }
}

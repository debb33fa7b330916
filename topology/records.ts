// What topology.in and scenario.in share: records of a keyword and its numbers, apart by any white space.
import { fileError, quote } from '../base/text-file.js';
import { TreeswitchError } from '../base/error.js';
import { checkLimit, type Limit } from './limits.js';

/** More records than the limits allow of all kinds together. */
const MAX_RECORDS = 600_000;

export class FileRecord {
  readonly values: string[] = [];

  constructor(
    private readonly file: string,
    readonly line: number,
    readonly keyword: string,
    private readonly fieldNames: readonly string[],
  ) {}

  /** A whole number of any size, without its leading zeros. */
  digits(field: number): string {
    const text = this.values[field]!;
    if (/^\d+$/.test(text)) return text.replace(/^0+(?=.)/, '');
    throw this.fault(`${quote(text)} is no valid ${this.fieldNames[field]}. Use a whole number, 0 or more`);
  }

  /** A number that counts something of which there may be only so many. */
  count(field: number, limit: Limit): number {
    const count = Number(this.digits(field));
    this.blame(() => checkLimit(limit, count));
    return count;
  }

  /** The number of one of `count` things, which are numbered from 0. */
  index(field: number, count: number, thing: string, because: string): number {
    const index = Number(this.digits(field));
    if (index < count) return index;
    const cure = count === 0 ? 'there are none' : `use 0 to ${count - 1}`;
    throw this.fault(`there is no ${thing} ${shorten(this.digits(field))}. As ${because}, ${cure}`);
  }

  blame<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof TreeswitchError ? this.fault(error.message) : error;
    }
  }

  fault(message: string): TreeswitchError {
    return fileError(this.file, this.line, message);
  }
}

export class RecordFile<Keyword extends string> {
  private readonly records = new Map<string, FileRecord[]>();

  /** `forms` names each keyword's fields. */
  constructor(
    text: string,
    private readonly file: string,
    private readonly forms: Readonly<Record<Keyword, readonly string[]>>,
  ) {
    let open: FileRecord | undefined;
    let line = 1;
    let total = 0;
    for (const [word] of text.matchAll(/\n|#.*|[^\s#]+/g)) {
      if (word === '\n') line++;
      if (word === '\n' || word.startsWith('#')) continue;
      if (!Object.hasOwn(forms, word.toLowerCase())) {
        if (!open || this.isWhole(open)) throw this.strayWord(word, line, open);
        open.values.push(word);
        continue;
      }
      this.checkWhole(open);
      const keyword = word.toLowerCase() as Keyword;
      open = new FileRecord(file, line, keyword, forms[keyword]);
      if (++total > MAX_RECORDS)
        throw open.fault(`the limit is ${MAX_RECORDS.toLocaleString('en')} lines. Use fewer`);
      if (!this.records.get(keyword)?.push(open)) this.records.set(keyword, [open]);
    }
    this.checkWhole(open);
  }

  all(keyword: Keyword): readonly FileRecord[] {
    return this.records.get(keyword) ?? [];
  }

  one(keyword: Keyword): FileRecord {
    const [first, second] = this.all(keyword);
    if (!first) throw fileError(this.file, 1, `${keyword} is missing. Add the line "${this.usage(keyword)}"`);
    if (second) throw second.fault(`${keyword} is on line ${first.line} already. Remove one of them`);
    return first;
  }

  /** The records of a kind whose number the file states beforehand. */
  counted(keyword: Keyword, countKeyword: Keyword, limit: Limit): readonly FileRecord[] {
    const header = this.one(countKeyword);
    const [count, records] = [header.count(0, limit), this.all(keyword)];
    if (count === records.length) return records;
    const found = `${records.length} ${keyword} line${records.length === 1 ? '' : 's'}`;
    throw header.fault(`${countKeyword} is ${count}, but the file has ${found}. Make them agree`);
  }

  private isWhole({ keyword, values }: FileRecord): boolean {
    return values.length === this.forms[keyword as Keyword].length;
  }

  private checkWhole(record: FileRecord | undefined): void {
    if (!record || this.isWhole(record)) return;
    throw record.fault(`this ${record.keyword} line is too short. Write "${this.usage(record.keyword)}"`);
  }

  private strayWord(word: string, line: number, last: FileRecord | undefined): TreeswitchError {
    const message =
      last?.line === line && /^\d/.test(word)
        ? `this ${last.keyword} line is too long. Write "${this.usage(last.keyword)}"`
        : `unknown word ${quote(word)}. Start a line with one of ${Object.keys(this.forms).join(', ')}, or # for a comment`;
    return fileError(this.file, line, message);
  }

  private usage(keyword: string): string {
    return [keyword, ...this.forms[keyword as Keyword].map((field) => `<${field}>`)].join(' ');
  }
}

/** Refuses the second record that has the same key as an earlier one. */
export class Unique {
  private readonly lines = new Map<string, number>();

  claim(record: FileRecord, thing: string, key: string | number): void {
    const earlier = this.lines.get(`${thing} ${key}`);
    if (earlier)
      throw record.fault(
        `${thing} ${shorten(String(key))} is on line ${earlier} already. Change one of them`,
      );
    this.lines.set(`${thing} ${key}`, record.line);
  }
}

function shorten(digits: string): string {
  return digits.length > 40 ? `${digits.slice(0, 40)}…` : digits;
}

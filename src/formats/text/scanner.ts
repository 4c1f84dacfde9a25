import { badInput, quote } from '../../base/errors.js';

/** Reads a text format token by token, and knows the line that it is on. */
export class Scanner {
  private at = 0;
  private counted = 0;
  private lines = 1;

  /** All patterns are sticky. `blank` matches one run of white space or one comment. */
  constructor(
    private readonly text: string,
    private readonly file: string,
    private readonly blank: RegExp,
  ) {
    this.skip();
  }

  get isAtEnd(): boolean {
    return this.at === this.text.length;
  }

  /** The line of the next token. */
  get line(): number {
    for (; this.counted < Math.min(this.at, this.text.length - 1); this.counted++)
      if (this.text.charCodeAt(this.counted) === 10) this.lines++;
    return this.lines;
  }

  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.[0];
  }

  take(pattern: RegExp | string): string | undefined {
    const token =
      typeof pattern !== 'string'
        ? this.peek(pattern)
        : this.text.startsWith(pattern, this.at)
          ? pattern
          : undefined;
    this.at += token?.length ?? 0;
    this.skip();
    return token;
  }

  expect(pattern: RegExp | string, what = quote(String(pattern))): string {
    return this.take(pattern) ?? this.unexpected(what);
  }

  unexpected(what: string): never {
    if (this.isAtEnd) this.fail(`the file ends where ${what} should follow. If it is cut off, copy it again`);
    this.fail(`expected ${what}, but found ${quote(this.peek(/\S{1,30}/y)!)}. Correct it here`);
  }

  natural(digits: string): number {
    const value = Number(digits);
    return Number.isSafeInteger(value)
      ? value
      : this.fail('a number exceeds the limit of 2^53 - 1. Lower it');
  }

  fail(problem: string, line = this.line): never {
    throw badInput({ file: this.file, line }, problem);
  }

  private skip(): void {
    for (let blank; (blank = this.peek(this.blank));) this.at += blank.length;
  }
}

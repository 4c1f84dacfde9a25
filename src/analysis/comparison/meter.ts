import { dropped } from '../../base/garbage.js';
import { Halt } from '../../base/stop.js';

const MOST_WORDS = 2 ** 30;

/** The memory and the work that one attempt at a verdict may take. */
export class Meter {
  work = 0;
  /** The bytes of arrays that can be freed once their users have let go of them. */
  private replaced = 0;
  private readonly users = new Set<{ readonly bytes: number }>();

  constructor(
    readonly bytes: number,
    private readonly mostWork = Infinity,
    private readonly report?: (states: number, waiting: number) => void,
  ) {}

  watch<T extends { readonly bytes: number }>(user: T): T {
    this.users.add(user);
    return user;
  }

  /** For a user that is about to be dropped. */
  forget(user: { readonly bytes: number }): void {
    this.users.delete(user);
    this.replaced += user.bytes;
  }

  get isSpent(): boolean {
    return this.work > this.mostWork;
  }

  restart(): void {
    this.work = 0;
  }

  /** Cancels the work in hand at its next pause. */
  exhaust(): void {
    this.work = Infinity;
  }

  /** From now on, work is free. */
  liftLimit(): void {
    this.work = -Infinity;
  }

  /** Runs some work to its result, or cancels it at its first pause after the meter is spent. */
  *within<T>(work: Generator<void, T>): Generator<void, { result: T } | undefined> {
    for (let next = work.next(); ; next = work.next()) {
      if (next.done) return { result: next.value };
      if (this.isSpent) return void work.return(undefined as T);
      yield;
    }
  }

  /** Throws if the memory is used up, or would be with these bytes more. */
  check(moreBytes = 0): void {
    dropped(this.replaced);
    this.replaced = 0;
    this.checkBytes(moreBytes);
  }

  progress(states: number, waiting: number): void {
    this.report?.(states, waiting);
  }

  /** An array with room for `length` numbers. The system provides only what is touched, but for a moment the old one is there too. */
  reaching(array: Int32Array, length: number): Int32Array {
    if (length <= array.length) return array;
    if (length > MOST_WORDS) throw tooLargeToCompare();
    this.checkBytes(array.byteLength);
    const longer = new Int32Array(
      Math.min(
        Math.max(2 * length, 8 * array.length),
        MOST_WORDS,
        2 * Math.ceil(this.bytes / 8) + 2 * length,
      ),
    );
    longer.set(array);
    this.replaced += array.byteLength;
    return longer;
  }

  private checkBytes(more: number): void {
    let used = more;
    for (const user of this.users) used += user.bytes;
    if (used > this.bytes) throw tooLargeToCompare();
  }
}

export function tooLargeToCompare(): Halt {
  return new Halt(
    'memory-limit',
    'the transition systems do not fit into --memory. Raise it, or try --max-dim',
  );
}

/** A growing list of numbers. */
export class Numbers {
  words: Int32Array = new Int32Array(64);
  length = 0;

  constructor(private readonly meter: Meter) {
    meter.watch(this);
  }

  get bytes(): number {
    return 4 * this.length;
  }

  push(value: number): number {
    if (this.length === this.words.length) this.words = this.meter.reaching(this.words, this.length + 1);
    this.words[this.length] = value;
    return this.length++;
  }
}

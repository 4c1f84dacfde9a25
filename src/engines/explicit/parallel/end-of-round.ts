/**
 * Lets the shards of one process end a round together: the first that is done signals, and the others stop
 * after their current batch. Otherwise the quickest would wait for the slowest in every round.
 */
export class EndOfRound {
  private round = 0;

  /** Every shard has a flag of its own on the same memory, which holds the last round that was ended. */
  constructor(readonly memory = new Int32Array(new SharedArrayBuffer(4))) {}

  get isSignalled(): boolean {
    return Atomics.load(this.memory, 0) === this.round;
  }

  nextRound(): void {
    this.round = (this.round + 1) | 0;
  }

  signal(): void {
    Atomics.store(this.memory, 0, this.round);
  }
}

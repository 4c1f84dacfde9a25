/** Work that goes on while its owner does other things, and looks at it now and then. */
export class Background {
  isBusy = false;
  /** Resolves when the work ends, even if it fails. */
  settled: Promise<void> = Promise.resolve();
  private failure: { error: unknown } | undefined;

  start(work: Promise<unknown>): void {
    this.isBusy = true;
    this.settled = work
      .catch((error: unknown) => (this.failure = { error }))
      .then(() => void (this.isBusy = false));
  }

  /** Throws the error that the work has ended with, if it has. */
  check(): void {
    if (this.failure) throw this.failure.error;
  }
}

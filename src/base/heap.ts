/** A queue that gives out the item of the least rank first, and of equal ones the oldest. */
export class Heap<Item> {
  private readonly entries: { item: Item; rank: number; age: number }[] = [];
  private added = 0;

  push(item: Item, rank: number): void {
    const { entries } = this;
    let at = entries.push({ item, rank, age: this.added++ }) - 1;
    for (let parent; at > 0 && this.precedes(at, (parent = (at - 1) >> 1)); at = parent)
      this.swap(at, parent);
  }

  pop(): Item | undefined {
    const { entries } = this;
    if (entries.length > 1) this.swap(0, entries.length - 1);
    const first = entries.pop();
    for (let at = 0, child; (child = 2 * at + 1) < entries.length; at = child) {
      if (child + 1 < entries.length && this.precedes(child + 1, child)) child++;
      if (!this.precedes(child, at)) break;
      this.swap(at, child);
    }
    return first?.item;
  }

  private precedes(one: number, other: number): boolean {
    const [a, b] = [this.entries[one], this.entries[other]];
    return (a.rank - b.rank || a.age - b.age) < 0;
  }

  private swap(one: number, other: number): void {
    const { entries } = this;
    [entries[one], entries[other]] = [entries[other], entries[one]];
  }
}

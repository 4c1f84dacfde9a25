import { negated, type Multiset, type Term } from '../../../net/multiset.js';
import type { Guard } from '../../../semantics/enabled.js';
import type { Slot } from '../diagrams/bounded-sums.js';
import type { Update } from '../diagrams/relations.js';
import { Levels, type PlaceOrder } from '../levels.js';
import { placesOf, type LiveEvent } from '../../../structure/skeleton.js';

/** A cell as plain data: its free marking, and its conclist in event order. */
export interface PlainCell {
  marking: Multiset;
  events: number[];
}

/** A level holds free tokens, the running copies of a transition, or marks that name an edge and are 0 in a set of cells. */
export type LevelKind = 'places' | 'running' | 'marks';

/**
 * Cells as vectors. The running copies of a transition lie just above its first input place, and count as one more place.
 * A starter then moves tokens from the inputs to that place, and a terminator moves them on to the outputs.
 */
export class CellLevels extends Levels {
  /** By level. */
  readonly kinds: LevelKind[];
  /** By level, that of the markings which it is, or lies just above. */
  readonly markingLevels: number[];
  private readonly placeCount: number;
  private readonly eventCount: number;

  /** `mostTokens` bounds each level of the markings. Transitions of which only one can run at a time share a level. */
  constructor(markings: Levels, mostTokens: readonly number[], hasMarks: boolean) {
    const { skeleton } = markings;
    const [placeCount, eventCount] = [skeleton.initial.length, skeleton.model.events.length];
    const rows: { kind: LevelKind; variables: number[]; over: number }[] = [];
    const groups = eventGroups(markings, mostTokens);
    for (let over = markings.count; over >= 0; over--) {
      for (const events of groups[over]) {
        rows.push({ kind: 'running', variables: events.map((event) => placeCount + event), over });
        if (hasMarks)
          rows.push({
            kind: 'marks',
            variables: events.map((event) => placeCount + eventCount + event),
            over,
          });
      }
      if (over > 0) rows.push({ kind: 'places', variables: markings.variablesAt(over), over });
    }
    const order: PlaceOrder = rows.map(({ variables }) => variables);
    super(skeleton, order, placeCount + 2 * eventCount);
    [this.placeCount, this.eventCount] = [placeCount, eventCount];
    rows.push({ kind: 'places', variables: [], over: 0 });
    this.kinds = rows.map(({ kind }) => kind).reverse();
    this.markingLevels = rows.map(({ over }) => over).reverse();
  }

  running(event: number): Slot {
    return this.slotOf(this.placeCount + event);
  }

  marks(event: number): Slot {
    return this.slotOf(this.placeCount + this.eventCount + event);
  }

  /** The transitions of a level of running copies or marks. */
  eventsAt(level: number): number[] {
    return this.variablesAt(level).map((variable) => (variable - this.placeCount) % this.eventCount);
  }

  /** What a value of a level adds to the dimension. */
  dimensionOf(level: number, value: number): number {
    return this.kinds[level] === 'running' ? this.tokensOf(level, value) : 0;
  }

  /** With `isMarked`, the target says which transition has started. */
  starter({ event, pre }: LiveEvent, guards: readonly Guard[], isMarked = false): Update[] | undefined {
    return this.updatesOf(guards, [
      ...negated(pre),
      [this.placeCount + event, 1],
      ...this.mark(event, isMarked),
    ]);
  }

  /** With `isMarked`, the target counts the copies that have ended. */
  terminator({ event, post }: LiveEvent, isMarked = false): Update[] | undefined {
    const place = this.placeCount + event;
    return this.updatesOf(
      [{ place, least: 1, most: Infinity }],
      [...post, [place, -1], ...this.mark(event, isMarked)],
    );
  }

  vectorOfCell({ marking, events }: PlainCell): Int32Array | undefined {
    const tokens = new Float64Array(this.placeCount + this.eventCount);
    for (const [place, held] of marking) tokens[place] = held;
    for (const event of events) tokens[this.placeCount + event]++;
    return this.vectorOf(tokens);
  }

  cellOf(vector: ArrayLike<number>): PlainCell {
    const [marking, events]: [Term[], number[]] = [[], []];
    for (const [variable, count] of this.termsOf(vector)) {
      if (variable < this.placeCount) marking.push([variable, count]);
      else for (let copy = 0; copy < count; copy++) events.push(variable - this.placeCount);
    }
    return { marking, events };
  }

  private mark(event: number, isMarked: boolean): Term[] {
    return isMarked ? [[this.placeCount + this.eventCount + event, 1]] : [];
  }
}

/** By level of the markings, the transitions that go just above it, with those that exclude each other in one group. */
function eventGroups(markings: Levels, mostTokens: readonly number[]): number[][][] {
  const levelOf = (place: number): number => markings.slotOf(place).level;
  const groups = Array.from({ length: markings.count + 1 }, (): number[][] => [[]]);
  for (const live of markings.skeleton.events) {
    const places = live.pre.length > 0 ? live.pre.map(([place]) => place) : placesOf(live);
    const level = places.reduce((top, place) => Math.max(top, levelOf(place)), 0);
    const takesMost = live.pre.some(
      ([place, tokens]) => levelOf(place) === level && 2 * tokens > mostTokens[level],
    );
    if (takesMost) groups[level][0].push(live.event);
    else groups[level].push([live.event]);
  }
  return groups.map((all) => all.filter(({ length }) => length > 0));
}

import type { NumberedCell } from '../semantics/cell.js';

/** Sets of transitions, which may overlap. One is a transition alone, all bindings of a coloured one, or all that change a place. */
export type Groups = readonly (readonly number[])[];

/** The groups of which no state so far has enabled a transition. */
export class Unseen {
  /** By index. The empty groups are never seen, and not among these. */
  readonly wanted = new Set<number>();
  private readonly groupsOf: (number[] | undefined)[] = [];

  constructor(private readonly groups: Groups) {
    groups.forEach((events, group) => {
      for (const event of events) (this.groupsOf[event] ??= []).push(group);
      if (events.length > 0) this.wanted.add(group);
    });
  }

  get all(): number[] {
    return [...this.groups.keys()].filter(
      (group) => this.wanted.has(group) || this.groups[group].length === 0,
    );
  }

  lookAt({ starters, firstStarter, lastStarter }: NumberedCell): void {
    for (let at = firstStarter; at < lastStarter; at++) {
      const groups = this.groupsOf[starters[at]];
      if (groups === undefined) continue;
      for (const group of groups) this.wanted.delete(group);
      this.groupsOf[starters[at]] = undefined;
    }
  }
}

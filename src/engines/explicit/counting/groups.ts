import type { StepConstraints } from '../../successors/step-constraints.js';

/** Splits events into groups that share no resource, by union-find. */
export class Groups {
  /** After `split`, group `g` lies in `members` from `start[g]` to `start[g + 1]`. */
  readonly members: Int32Array;
  readonly start: Int32Array;
  private readonly parent: Int32Array;
  /** By root: first its group's size, then where its next member goes. */
  private readonly slot: Int32Array;
  /** By resource, the position of an event that uses it, offset by `epoch` so that nothing needs clearing. */
  private readonly user: Float64Array;
  private epoch = 1;

  constructor(private readonly constraints: StepConstraints) {
    const eventCount = constraints.start.length - 1;
    this.members = new Int32Array(eventCount);
    this.start = new Int32Array(eventCount + 1);
    this.parent = new Int32Array(eventCount);
    this.slot = new Int32Array(eventCount);
    this.user = new Float64Array(constraints.resourceCount);
  }

  /** Returns the number of groups. Only resources flagged in `binding` tie events together. */
  split(events: Int32Array, count: number, binding: Uint8Array): number {
    const { parent, slot, user, members, epoch } = this;
    const { start, resource } = this.constraints;
    for (let i = 0; i < count; i++) {
      let root = (parent[i] = i);
      slot[i] = 0;
      for (let constraint = start[events[i]], end = start[events[i] + 1]; constraint < end; constraint++) {
        const r = resource[constraint];
        if (binding[r] === 0) continue;
        if (user[r] < epoch) {
          user[r] = epoch + i;
          continue;
        }
        let other = (user[r] - epoch) | 0;
        while (parent[other] !== other) other = parent[other] = parent[parent[other]];
        // The earlier event becomes the root, so one pass in order flattens every tree.
        if (other < root) root = parent[root] = other;
        else parent[other] = root;
      }
    }
    this.epoch += count;
    for (let i = 0; i < count; i++) slot[(parent[i] = parent[parent[i]])]++;
    let groups = 0;
    let end = 0;
    for (let i = 0; i < count; i++) {
      if (parent[i] === i) {
        this.start[groups++] = end;
        end += slot[i];
        slot[i] = end - slot[i];
      }
      members[slot[parent[i]]++] = events[i];
    }
    this.start[groups] = end;
    return groups;
  }

  /** A group of the last split, as an array of its own. */
  copy(group: number): number[] {
    const events: number[] = [];
    for (let i = this.start[group]; i < this.start[group + 1]; i++) events.push(this.members[i]);
    return events;
  }
}

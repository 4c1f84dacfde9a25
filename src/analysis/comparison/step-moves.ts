import { KeyBuffer, sizeAt, type Keys } from '../../base/keys/key-buffer.js';
import { sortPrefix } from '../../base/keys/words.js';
import { LIMITS } from '../../base/limits.js';
import { Changes } from '../../engines/encoding/changes.js';
import type { PackedMarking } from '../../engines/encoding/packed-marking.js';
import type { StateSpace } from '../../engines/encoding/state-space.js';
import { CornerWalk } from '../../engines/explicit/expanders/corner-walk.js';
import { GeneralWalk } from '../../engines/successors/general-walk.js';
import { HIDDEN } from '../../net/actions.js';
import type { Alphabet } from './actions.js';
import { TAU } from './lts.js';

/** The moves of one net at one level, between states that are keys. */
export interface Moves {
  readonly initial: Keys;
  /** Calls `visit` with each move's label and target. It says false if it has paused, and is to be called again. */
  expand(keys: Keys, at: number, visit: (label: number, targets: Keys, at: number) => void): boolean;
}

const STEPS_BETWEEN_PAUSES = 1 << 14;

/** The edges of the flattening. Up to dimension 1, that is the reachability graph. */
export class StepMoves implements Moves {
  readonly initial: Keys;
  private readonly walk: CornerWalk;
  private readonly marking: PackedMarking;
  private readonly effects: Changes;
  /** By dimension, where the target of the walk's latest step lies in `targets`. */
  private readonly offsets = new Int32Array(LIMITS.dimension + 2);
  private readonly targets = new KeyBuffer();
  private readonly actions = new Int32Array(LIMITS.dimension + 1);
  private isPaused = false;

  constructor(
    space: StateSpace,
    private readonly actionOf: Int32Array,
    private readonly alphabet: Alphabet,
  ) {
    this.initial = space.initialKey();
    this.walk = new CornerWalk(space);
    this.marking = space.marking();
    this.effects = Changes.of(space, ({ effect }) => effect);
  }

  expand(keys: Keys, at: number, visit: (label: number, targets: Keys, at: number) => void): boolean {
    const { walk, marking, offsets, targets, actions, actionOf } = this;
    if (!this.isPaused) {
      walk.load(keys, at);
      walk.next();
      targets.end = 0;
      targets.copy(keys, at);
      offsets[1] = targets.end;
    }
    for (let steps = 0; !(this.isPaused = steps === STEPS_BETWEEN_PAUSES) && walk.next(); steps++) {
      const { events, dimension } = walk.cell;
      // Each step is the latest of one event less, and one more event.
      marking.load(targets.words, offsets[dimension - 1]);
      targets.end = offsets[dimension];
      marking.append(targets, this.effects, events[dimension - 1], 0);
      offsets[dimension + 1] = targets.end;
      let visible = 0;
      for (let i = 0; i < dimension; i++)
        if (actionOf[events[i]] !== HIDDEN) actions[visible++] = actionOf[events[i]];
      sortPrefix(actions, visible);
      visit(this.alphabet.labelOf(actions, visible), targets.words, offsets[dimension]);
    }
    return !this.isPaused;
  }
}

/** The firings of a G-net, each a starter and then its terminator. */
export class FiringMoves implements Moves {
  readonly initial: Keys;
  private readonly walk: GeneralWalk;
  private readonly started = new KeyBuffer();
  private readonly ended = new KeyBuffer();
  /** The edges that are done, of a state in which it has paused. */
  private done = 0;

  constructor(
    space: StateSpace,
    private readonly actionOf: Int32Array,
    private readonly alphabet: Alphabet,
  ) {
    this.initial = space.initialKey();
    this.walk = new GeneralWalk(space);
  }

  expand(keys: Keys, at: number, visit: (label: number, targets: Keys, at: number) => void): boolean {
    const { walk, started, ended } = this;
    started.end = 0;
    walk.load(keys, at);
    const done = walk.appendTargets(started, this.done);
    this.done = done < walk.edges ? done : 0;
    for (let next = 0; next < started.end; next += sizeAt(started.words, next)) {
      ended.end = 0;
      walk.load(started.words, next);
      walk.appendTargets(ended, 0);
      const action = this.actionOf[walk.cell.events[0]];
      visit(action === HIDDEN ? TAU : this.alphabet.labelOf([action]), ended.words, 0);
    }
    return this.done === 0;
  }
}

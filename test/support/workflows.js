// Workflow nets that are sound by construction, or have one known flaw. They lead from the place `source` to `sink`.
import { netOf } from './nets.js';

// A block replaces a transition from `i` to `o`. Its other places are new.
const BLOCKS = {
  sequence: ['i > x', 'x > o'],
  choice: ['i > o', 'i > o'],
  fork: ['i > x y', 'x > v', 'y > w', 'v w > o'],
  // The loop has an entry and an exit of its own, or it could be entered from a choice beside it.
  loop: ['i > x', 'x > y', 'y > x', 'y > o'],
};
const ODDS = ['sequence', 'sequence', 'sequence', 'sequence', 'choice', 'choice', 'fork', 'loop'];

/** Each has three moves, and lists what `sound()` may say is violated. */
export const FLAWS = {
  'a choice closed by a join': {
    moves: ['i > x', 'i > y', 'x y > o'],
    violates: ['option to complete', 'no dead transitions'],
  },
  // Inside a loop, the spare tokens pile up.
  'a fork closed by a merge': {
    moves: ['i > x y', 'x > o', 'y > o'],
    violates: ['option to complete', 'proper completion', 'boundedness'],
  },
  'a dead transition': { moves: ['i > x', 'x > o', 'i x > o'], violates: ['no dead transitions'] },
};

/** A net of exactly `size` transitions. Those of a flaw come last, and are named `flaw0` to `flaw2`. */
export function workflow(size, { seed = 1, flaw } = {}) {
  let state = seed;
  const below = (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
  const [tokens, moves] = [{ source: 1, sink: 0 }, ['source > sink']];
  let places = 0;
  const refine = (block) => {
    const tasks = moves.filter((move) => /^\w+ > \w+$/.test(move));
    const [task] = moves.splice(moves.indexOf(tasks[below(tasks.length)]), 1);
    const [i, o] = task.split(' > ');
    const names = { i, o };
    const nameOf = (letter) => {
      names[letter] ??= `p${places++}`;
      tokens[names[letter]] ??= 0;
      return names[letter];
    };
    moves.push(...block.map((move) => move.replace(/\w/g, nameOf)));
  };
  const sound = flaw ? size - 2 : size;
  while (moves.length < sound) {
    const block = BLOCKS[ODDS[below(ODDS.length)]];
    if (moves.length + block.length - 1 <= sound) refine(block);
  }
  if (flaw) refine(FLAWS[flaw].moves);
  const idOf = (index) => (flaw && index >= size - 3 ? `flaw${index - size + 3}` : `t${index}`);
  return netOf(tokens, Object.fromEntries(moves.map((move, index) => [idOf(index), move])));
}

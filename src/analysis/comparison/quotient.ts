import { autLabel } from '../../sinks/aut.js';
import { dotString, INITIAL_ATTRIBUTES } from '../../sinks/text/dot-text.js';
import type { Alphabet } from './actions.js';
import type { LevelExploration } from './exploration.js';
import { bisimilarityOf } from './level-comparison.js';
import { quotientOf, type Lts } from './lts.js';
import { essentialMoves } from './weak.js';

/** The smallest system that is bisimilar to a net's, with its states numbered breadth first. */
export function* minimalSystem(exploration: LevelExploration): Generator<void, Lts> {
  yield* exploration.exploreAll();
  const { lts, stateOf, refinement } = yield* bisimilarityOf(exploration.lts);
  const classes = yield* quotientOf(lts, refinement, { isStable: true });
  const minimal = lts === exploration.lts ? classes : yield* essentialMoves(classes);
  const order = new Int32Array(minimal.size);
  const classOf = new Int32Array(minimal.size).fill(-1);
  classOf[(order[0] = refinement.classOf[stateOf(0)])] = 0;
  let count = 1;
  for (let next = 0; next < count; next++) {
    for (let at = minimal.first[order[next]]; at < minimal.last[order[next]]; at += 2) {
      if (classOf[minimal.moves[at]] < 0) classOf[(order[count] = minimal.moves[at])] = count++;
    }
  }
  return yield* quotientOf(minimal, { classOf, count }, { isStable: true });
}

function* movesText(
  { size, first, last, moves }: Lts,
  text: (label: number) => string,
  line: (from: number, label: string, to: number) => string,
): Generator<string> {
  const texts: string[] = [];
  for (let state = 0; state < size; state++) {
    for (let at = first[state]; at < last[state]; at += 2)
      yield line(state, (texts[moves[at + 1]] ??= text(moves[at + 1])), moves[at]);
  }
}

export const QUOTIENT_WRITERS = {
  *dot(lts: Lts, alphabet: Alphabet, net: string): Generator<string> {
    yield `digraph ${dotString(net)} {\n  graph [rankdir=LR];\n  node [shape=circle, fontname="Helvetica"];\n  edge [fontname="Helvetica"];\n  0 [${INITIAL_ATTRIBUTES}];\n`;
    yield* movesText(
      lts,
      (label) => dotString(alphabet.textOf(label)),
      (from, label, to) => `  ${from} -> ${to} [label=${label}];\n`,
    );
    yield '}\n';
  },
  *aut(lts: Lts, alphabet: Alphabet): Generator<string> {
    yield `des (0, ${lts.end / 2}, ${lts.size})\n`;
    yield* movesText(
      lts,
      (label) => autLabel(alphabet.textOf(label)),
      (from, label, to) => `(${from}, "${label}", ${to})\n`,
    );
  },
};

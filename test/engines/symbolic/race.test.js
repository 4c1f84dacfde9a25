import test from 'ava';
import { generate } from 'hdaflow';
import { disturbed, modelOf } from '../../support/diagrams.js';

const model = modelOf(generate('philosophers', 2));
const singleton = ({ diagram }, value) => diagram.make(Int32Array.of(value, 1), 0, 2);

/** A rival that gives a set of one value after so many rounds of equal work. */
const rival = (shares, rounds, value, log) => ({
  shares,
  task: function* (own) {
    for (const soFar = own.kept({ done: 0 }); soFar.done < rounds; yield) {
      own.diagram.needRoom(0);
      own.diagram.spend(1000);
      log[value] = ++soFar.done;
    }
    return singleton(own, value);
  },
});

function winnerOf(rivals, seed) {
  return disturbed(model, seed)(0, function* (_, sheet) {
    return sheet.diagram.edgesOf(yield* sheet.race(rivals))[0];
  });
}

for (const seed of [undefined, 1, 2, 3]) {
  const title = seed ? `collected and restored, seed ${seed}` : 'left alone';

  test(`a rival that never ends holds up no other, and keeps to its share (${title})`, (t) => {
    const [first, second] = [{}, {}];
    t.is(winnerOf([rival(3, Infinity, 1, first), rival(1, 300, 2, first)], seed), 2);
    t.deepEqual(first, { 1: 30 * (1 + 2 + 4 + 8 + 16), 2: 300 });
    t.is(winnerOf([rival(3, 300, 1, second), rival(1, Infinity, 2, second)], seed), 1);
    t.deepEqual(second, { 1: 300, 2: 10 * (1 + 2 + 4) });
  });
}

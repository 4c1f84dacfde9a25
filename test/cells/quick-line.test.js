import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { explore, run, symmetrize, toReadable } from 'hdaflow';
import { Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { fixture } from '../support/cli.js';
import { mutants } from '../support/fuzz.js';
import { source, written } from '../support/library.js';
import { netOf, runs } from '../support/nets.js';

test('long: the quick reader and the general one agree on mutated streams', async (t) => {
  const symmetric = (net) => text(toReadable(explore(net).pipe(symmetrize()), 'jsonl'));
  const streams = await Promise.all([
    written(netOf({ p: 2, 'é"': 11, 7: 0 }, { a: 'p > 7', 'a"b': 'p >' }), 'jsonl'),
    written(fixture('transfer'), 'jsonl'),
    written(fixture('mutual-inhibitor'), 'jsonl', { semantics: 'a-priori' }),
    symmetric(fixture('square')),
    symmetric(fixture('transfer')),
  ]);
  const result = (stream, format) => {
    let written = '';
    const to = new Writable({ write: (chunk, _, done) => ((written += chunk), done()) });
    return run(source(stream), [{ format, to }]).then(
      () => written,
      ({ message }) => message,
    );
  };
  const bodies = fc.constantFrom(...streams).chain((stream) => {
    const [header, ...body] = stream.split(/(?<=\n)/);
    return mutants([body.join('')]).map((mutant) => header + mutant);
  });
  const property = fc.asyncProperty(
    fc.oneof(bodies, bodies, bodies, fc.constantFrom(...streams)),
    fc.constantFrom('jsonl', 'st'),
    async (stream, format) => {
      // A blank before it sends a line to the general reader.
      assert.equal(await result(stream, format), await result(stream.replace(/\n(?=\{)/g, '\n '), format));
    },
  );
  await t.notThrowsAsync(fc.assert(property, runs(800)));
});

import assert from 'node:assert/strict';
import fc from 'fast-check';
import { HdaflowError } from 'hdaflow';
import { runs } from './nets.js';

const SPLINTERS = [
  '',
  '<',
  '>',
  '/',
  '"',
  '&',
  '\n',
  '\0',
  '-1',
  '0',
  '1e999',
  '99999999999999999999',
  'null',
  '[]',
  '{}',
  '"a"',
  'p1',
  '__proto__',
  '\ud800',
];

/** A text with a few of its words replaced, dropped or copied from elsewhere in it. */
export function mutants(texts) {
  const edit = fc.tuple(fc.noBias(fc.nat()), fc.oneof(fc.constantFrom(...SPLINTERS), fc.noBias(fc.nat())));
  return fc
    .tuple(fc.constantFrom(...texts), fc.array(edit, { minLength: 1, maxLength: 2 }))
    .map(([text, edits]) => {
      const words = text.match(/<[^<>]*\/>|"[^"<>]*"|\w+|./gs);
      for (const [at, word] of edits)
        words[at % words.length] = typeof word === 'string' ? word : words[word % words.length];
      return words.join('');
    });
}

/** Whatever comes in, there is a result or an error of our own with a one-line message. */
export function survives(t, inputs, count, use) {
  const property = fc.asyncProperty(inputs, (input) =>
    use(input).then(
      () => undefined,
      (error) => assert.ok(error instanceof HdaflowError && !error.message.includes('\n'), error),
    ),
  );
  return t.notThrowsAsync(fc.assert(property, runs(count)));
}

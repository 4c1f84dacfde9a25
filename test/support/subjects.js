import { hash } from 'node:crypto';
import { generate, readNet } from 'hdaflow';
import { fixture } from './cli.js';
import { copiesOf } from './nets.js';

export const copies = async (name, count) => copiesOf(await readNet(fixture(name)), count);

/** One net for each expander, large enough to spill under `--memory 1M`. */
export const SUBJECTS = {
  'a plain net': { net: generate('philosophers', 8), rules: { maxDim: 1 } },
  'an a-priori net': { net: await copies('mutual-inhibitor', 5), rules: { semantics: 'a-priori' } },
  'an a-priori-step net': { net: await copies('mutual-inhibitor', 5), rules: { semantics: 'a-priori-step' } },
  'a G-net': { net: await copies('transfer', 4), rules: {} },
};

export const flagsOf = ({ semantics, maxDim, time, classes }) => [
  ...(time ? ['--time'] : []),
  ...(classes ? ['--classes'] : []),
  ...(semantics ? ['--semantics', semantics] : []),
  ...(maxDim ? ['--max-dim', maxDim] : []),
];

/** Stands for the sorted lines of a large output, which ava would take long to compare. */
export function digest(text) {
  const sorted = text.split('\n').sort();
  return `${sorted.length} lines, ${hash('sha256', sorted.join('\n'))}`;
}

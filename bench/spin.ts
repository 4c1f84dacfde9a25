import { execFileSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Net, Transition } from 'hdaflow';
import { measure, type Measurement, scratch } from './measure.js';

/**
 * The net as one Promela loop, with a `d_step` for each transition. For the `whole` automaton each transition
 * has a counter of running copies, a starter and a terminator, so that SPIN's states are the cells.
 */
export function promela(net: Net, mostTokens: number, whole: boolean): string {
  const variable = new Map(net.places.map(({ id }, index) => [id, `p${index}`]));
  const type = mostTokens < 256 ? 'byte' : 'int';
  const step = (guards: string[], updates: string[]): string =>
    `  :: d_step { ${guards.join(' && ') || 'true'} -> ${updates.join('; ') || 'skip'} }`;
  const steps = ({ inputs, outputs, ...others }: Transition, index: number): string[] => {
    if (
      Object.values(others).some(Array.isArray) ||
      [...inputs, ...outputs].some(({ weight }) => typeof weight === 'string')
    ) {
      throw new Error(`${net.id} is not a plain place/transition net`);
    }
    const change =
      (sign: string) =>
      ({ place, weight }: Transition['inputs'][number]): string =>
        `${variable.get(place)} = ${variable.get(place)} ${sign} ${weight}`;
    const guards = inputs.map(({ place, weight }) => `${variable.get(place)} >= ${weight}`);
    const [consume, produce] = [inputs.map(change('-')), outputs.map(change('+'))];
    if (!whole) return [step(guards, [...consume, ...produce])];
    return [step(guards, [...consume, `r${index}++`]), step([`r${index} > 0`], [`r${index}--`, ...produce])];
  };
  return [
    ...net.places.map(({ id, tokens }) => `${type} ${variable.get(id)} = ${tokens};`),
    ...(whole ? net.transitions.map((_, index) => `${type} r${index};`) : []),
    ...['active proctype net() {', '  do', ...net.transitions.flatMap(steps), '  od', '}', ''],
  ].join('\n');
}

/** Compiles SPIN's verifier, and returns a function that runs it. */
export function verifier(model: string): () => Promise<Measurement> {
  const cwd = mkdtempSync(join(scratch, 'spin-'));
  writeFileSync(join(cwd, 'net.pml'), model);
  execFileSync('spin', ['-o1', '-o2', '-o3', '-a', 'net.pml'], { cwd });
  const bytes = (model.match(/^byte /gm)?.length ?? 0) + 4 * (model.match(/^int /gm)?.length ?? 0);
  const wide = bytes > 1000 ? [`-DVECTORSZ=${bytes + 64}`] : [];
  execFileSync(
    'gcc',
    ['-w', '-O2', '-DSAFETY', '-DNOREDUCE', '-DNOFAIR', '-DNOCOMP', '-DBFS', ...wide, '-o', 'pan', 'pan.c'],
    { cwd },
  );
  return () => measure(['./pan', '-w25', '-E', '-n'], { cwd });
}

/** SPIN prints large counts to eight digits. */
export function statesMatch({ stdout }: Measurement, expected: number): boolean {
  const found = Number(/([\d.e+]+) states, stored/.exec(stdout)?.[1]);
  return found === Number(expected.toPrecision(8));
}

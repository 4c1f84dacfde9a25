import { grouped } from '../base/count.js';
import { releaseMemory } from '../base/garbage.js';
import { withPauses } from '../base/pauses.js';
import { NO_COMPLEX } from '../sinks/chomp.js';
import type { SinkKind } from '../sinks/sink.js';
import { bettiNumbers } from './betti.js';
import { ComplexBuilder } from './complex.js';

/** What so few cells leave behind is not worth a full collection, which a program with a large heap would feel. */
const FEW_CELLS = 10_000;

export type Homology = { betti: number[] } | { leftOut: string };

/** The complex is held in memory, so its size is limited by the budget of the process. */
export function homologyLimit(memory: number): number {
  return memory >= 2 ** 30 ? 2_000_000 : 500_000;
}

export function tooLarge(limit: number): string {
  return `the automaton has more than ${grouped(limit)} cells, the limit for homology under this --memory`;
}

export const PARTIAL = 'some cells lack a face, so the automaton is partial and no chain complex';

export function homology(limit: number, deliver: (result: Homology) => void): SinkKind {
  return {
    forgets: true,
    create({ signal, header }) {
      if (header.rules.classes)
        return { cells: () => undefined, end: () => deliver({ leftOut: NO_COMPLEX }) };
      let builder: ComplexBuilder | undefined = new ComplexBuilder(limit);
      let cells = 0;
      return {
        cells(batch): void {
          cells += batch.size;
          builder?.add(batch);
          if (!builder?.isTooLarge) return;
          builder = undefined;
          releaseMemory();
        },
        async end({ complete }): Promise<void> {
          if (!complete) return;
          if (builder === undefined) return deliver({ leftOut: tooLarge(limit) });
          const complex = await withPauses(builder.finish(), signal);
          builder = undefined;
          if (cells > FEW_CELLS) releaseMemory();
          deliver(
            complex ? { betti: await withPauses(bettiNumbers(complex), signal) } : { leftOut: PARTIAL },
          );
        },
        giveUp: ({ message }) =>
          deliver({ leftOut: `all cells are listed, but homology was cut short: ${message}` }),
      };
    },
  };
}

import type { Observable } from 'rxjs';
import type { Packet } from '../cells/packet.js';
import { filter, type CellFilter } from '../stages/filter.js';
import { symmetrize } from '../stages/symmetrize.js';
import { truncate } from '../stages/truncate.js';

/** Which cells to draw at random. */
export interface Draws {
  /** How many. Each draw is independent, so a cell may come several times. */
  count: number;
  /** The default is 0. */
  seed?: number;
  /** Draws only among the cells of this dimension. */
  dim?: number;
  /** And only among those in which this formula holds. */
  where?: string;
}

/** The stages between the cells and the sinks, in this order. */
export interface Stages {
  /** Only for `run`, and with no other stage. */
  sample?: Draws;
  filter?: CellFilter;
  truncate?: number;
  symmetrize?: boolean;
}

/** Just the stages of some options. */
export function stagesOf(options: Stages): Stages {
  const { sample, filter: conditions, truncate: dimension } = options;
  return { sample, filter: conditions, truncate: dimension, symmetrize: options.symmetrize || undefined };
}

export const isStaged = (options: Stages): boolean =>
  Object.values(stagesOf(options)).some((stage) => stage !== undefined);

export function staged(packets: Observable<Packet>, stages: Stages): Observable<Packet> {
  const filtered = stages.filter ? packets.pipe(filter(stages.filter)) : packets;
  const truncated = stages.truncate === undefined ? filtered : filtered.pipe(truncate(stages.truncate));
  return stages.symmetrize ? truncated.pipe(symmetrize()) : truncated;
}

import type { Observable } from 'rxjs';
import type { Packet } from '../cells/packet.js';
import { filter, type CellFilter } from '../stages/filter.js';
import { symmetrize } from '../stages/symmetrize.js';
import { truncate } from '../stages/truncate.js';

/** The stages between the cells and the sinks, in this order. */
export interface Stages {
  filter?: CellFilter;
  truncate?: number;
  symmetrize?: boolean;
}

/** Just the stages of some options. */
export const stagesOf = ({
  filter: conditions,
  truncate: dimension,
  symmetrize: isSymmetric,
}: Stages): Stages => ({ filter: conditions, truncate: dimension, symmetrize: isSymmetric || undefined });

export const isStaged = (options: Stages): boolean =>
  Object.values(stagesOf(options)).some((stage) => stage !== undefined);

export function staged(packets: Observable<Packet>, stages: Stages): Observable<Packet> {
  const filtered = stages.filter ? packets.pipe(filter(stages.filter)) : packets;
  const truncated = stages.truncate === undefined ? filtered : filtered.pipe(truncate(stages.truncate));
  return stages.symmetrize ? truncated.pipe(symmetrize()) : truncated;
}

import { grouped } from '../base/count.js';
import type { Outcome } from '../cells/packet.js';
import type { PathStep } from '../cells/paths.js';
import type { Rules } from '../semantics/options.js';
import { pathLines } from '../sinks/text/path-text.js';
import type { Obstacle } from './follow.js';
import { ipomsetText } from './ipomset-text.js';
import { orderIn, type Ipomset } from './ipomset.js';

/** A line of text holds no larger ipomset. */
const MOST_PRINTED_EVENTS = 1000;

/** A run, as far as it is possible. If the replay is incomplete, nothing is known of it. */
export interface Replayed extends Outcome, Partial<Pick<Rules, 'semantics' | 'labels'>> {
  possible: boolean | null;
  obstacle?: Obstacle;
  path: PathStep[];
  /** If it goes on for ever, the number of its edges that come before the cycle. The ipomset has one round. */
  loop?: number;
  ipomset: Ipomset;
}

export const obstacleText = ({ position, move, reason }: Obstacle): string =>
  `move ${grouped(position)}, ${move}, is not possible: ${reason}`;

export function* replayedText({ possible, obstacle, path, loop, ipomset }: Replayed): Generator<string> {
  if (possible === null) return;
  const { length } = ipomset.events;
  yield obstacle ? 'the run is not possible\n' : 'the run is possible\n';
  yield* pathLines(path, loop);
  if (obstacle) yield `  ${obstacleText(obstacle)}\n`;
  const text =
    length > MOST_PRINTED_EVENTS
      ? `${grouped(length)} events, which --json lists`
      : ipomsetText(orderIn(ipomset));
  yield `  ipomset${obstacle ? ' up to there' : loop === undefined ? '' : ' with one round of the cycle'}: ${text}\n`;
}

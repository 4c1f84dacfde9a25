import type { Stop } from '../base/stop.js';
import type { Outcome } from '../cells/packet.js';
import { targetEvents, type CellRecord } from '../cells/record.js';
import type { Match } from '../store/numbering.js';
import { NumberedSink } from './numbering/numbered-sink.js';
import { recordOf, textOf } from './numbering/records.js';
import type { SinkContext } from './sink.js';
import { printConclist } from './text/notation.js';

const [OTHER, INITIAL] = [0, 1];
const UNLISTED = -1;

export interface LtsTransition {
  from: string;
  label: string;
  to: string;
}

/** What one cell adds to a labelled transition system. */
export type LtsPart = (cell: CellRecord) => { state?: string; transitions: LtsTransition[] };

/** An Aldebaran label can hold neither a quote nor a line break, so they are percent-encoded. */
export function autLabel(label: string): string {
  return label.replace(/["%\p{Cc}]/gu, (char) => encodeURIComponent(char));
}

export function stAutomaton({ vocabulary }: SinkContext): LtsPart {
  return (cell) => ({
    state: cell.id,
    transitions: [
      ...cell.starters.map((starter) => ({
        from: cell.id,
        to: starter.to,
        label: printConclist(targetEvents(cell, starter), vocabulary, [starter.at], '+'),
      })),
      ...cell.terminators.map(({ at, to }) => ({
        from: cell.id,
        to,
        label: printConclist(cell.events, vocabulary, at, '-'),
      })),
    ],
  });
}

/**
 * A transition system in Aldebaran format, with state 0 initial. States that are named but not listed
 * become one extra state, which an incomplete system always has, with a loop that says so.
 */
export class AutSink extends NumberedSink {
  constructor(
    context: SinkContext,
    private readonly initial: string,
    private readonly partOf: LtsPart,
  ) {
    super(context);
  }

  begin(): void {
    this.numbering.define(recordOf(this.initial, [INITIAL]));
  }

  async end({ stop }: Outcome): Promise<void> {
    const { out } = this.context;
    this.context.signal?.throwIfAborted();
    const numberOf = ({ kind, number }: Match): number =>
      kind === OTHER ? number + 1 : kind === INITIAL ? 0 : UNLISTED;
    const bySource = this.moreLookups();
    let [transitions, dangling] = [0, false];
    await this.eachMatch(this.lookups, (match) => {
      const text = textOf(match.payload, 0);
      const blank = text.indexOf(' ');
      bySource.request(recordOf(text.slice(0, blank), [numberOf(match)], text.slice(blank + 1)));
      transitions++;
      dangling ||= match.kind < 0;
    });
    const extra = 1 + (this.numbering.counts[OTHER] ?? 0);
    const cause = stop?.reason ?? (dangling ? 'cells were removed' : undefined);
    const loop = cause && `incomplete: ${cause}`;
    out.text(`des (0, ${transitions + (loop ? 1 : 0)}, ${extra + (loop ? 1 : 0)})\n`);
    const state = (number: number): number => (number === UNLISTED ? (loop ? extra : 0) : number);
    await this.eachMatch(bySource, (match) => {
      out.text(`(${state(numberOf(match))}, "${textOf(match.payload, 1)}", ${state(match.payload[0])})\n`);
    });
    if (loop) out.text(`(${extra}, "${loop}", ${extra})\n`);
  }

  giveUp({ reason }: Stop): void {
    this.context.out.text(`des (0, 1, 1)\n(0, "incomplete: ${reason}", 0)\n`);
  }

  protected take(cell: CellRecord): void {
    const { state, transitions } = this.partOf(cell);
    if (state !== undefined) this.numbering.define(recordOf(state, [OTHER]));
    for (const { from, label, to } of transitions) {
      if (from !== state) this.numbering.define(recordOf(from, [OTHER]));
      this.lookups.request(recordOf(to, [], `${from} ${autLabel(label)}`));
    }
  }
}

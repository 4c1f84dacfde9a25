import type { Stop } from '../base/stop.js';
import type { CellBatch } from '../cells/batch.js';
import type { Counted } from '../cells/counts.js';
import type { Header, Vocabulary } from '../cells/header.js';
import type { Outcome } from '../cells/packet.js';
import type { Pages } from '../store/pages.js';
import type { Bytes } from './text/bytes.js';

export interface SinkContext {
  readonly header: Header;
  readonly vocabulary: Vocabulary;
  readonly out: Bytes;
  /** Sends `out` on its way. It is called after each batch; a sink that writes much at its end calls it too. */
  readonly flush: () => Promise<void>;
  /** Scratch space on disk, and the memory that the sink may use. */
  readonly pages: Pages;
  readonly bytes: number;
  /** What the engine has counted, by the end of a run on a net. */
  readonly counted: () => Counted | undefined;
  readonly signal?: AbortSignal;
}

export interface SavedSink {
  state: unknown;
  pages: number[];
}

/** Turns a stream of cells into one format. */
export interface Sink {
  begin?(): void;
  cells(batch: CellBatch): void | Promise<void>;
  unexplored?(ids: string[]): void;
  end(outcome: Outcome): void | Promise<void>;
  /** Marks the output when the input fails, if the mere lack of an end would not show. */
  abandon?(): void;
  /** Writes, at once, an output that says only that it is incomplete. It is called if the signal has aborted `end`. */
  giveUp?(stop: Stop): void;
  /** Only for sinks that remember something between batches. */
  save?(): Promise<SavedSink>;
  /** Called instead of `begin` in a resumed run. */
  restore?(state: unknown): void | Promise<void>;
}

/** What the pipeline needs to know of a sink before there is one. */
export interface SinkKind {
  create(context: SinkContext): Sink | Promise<Sink>;
  /** Left out if it needs the cells themselves. */
  needs?: 'counts' | 'distinct counts';
  marksUnexplored?: boolean;
  /** Whether it quotes labels itself. The others get a vocabulary in which no label can be mistaken for others. */
  quotesLabels?: boolean;
  /** Whether the format has no last line, so that an unfinished file must be marked at its start. */
  openEnded?: boolean;
  /** Whether it takes a share of the memory. */
  remembers?: boolean;
  /** Whether it keeps cells in memory only, and so starts over in a resumed run. */
  forgets?: boolean;
  /** Whether it can go on from a state that some release has saved. */
  canRestore?(state: unknown): boolean;
  /** How to do without it, if it lists very many cells for a result. */
  advice?: string;
  /** Throws if it cannot write this automaton. It is asked before any file is touched. */
  check?(header: Header): void;
}

import { grouped } from '../base/count.js';
import { badUsage } from '../base/errors.js';
import type { Stop } from '../base/stop.js';
import { batched, type CellBatch } from '../cells/batch.js';
import type { Outcome } from '../cells/packet.js';
import type { CellRecord } from '../cells/record.js';
import { printMultiset } from '../net/multiset.js';
import { DotSink } from './dot.js';
import { withGraphviz } from './graphviz/graphviz.js';
import type { Sink, SinkContext } from './sink.js';
import { Bytes } from './text/bytes.js';

/** Beyond this, layout takes many minutes and nobody can read the result. */
const MOST_CELLS = 2_000;
/** Beyond this, the layered layout is left unpolished, to finish in seconds. */
const POLISHED_CELLS = 150;

/** With more cells than this, layers make a picture very long. Numbered cells are small enough for springs. */
const LAYERED_CELLS = 30;
const SPRINGS = {
  engine: 'neato',
  graphAttributes: { overlap: 'false', sep: '+12', splines: 'true' },
  edgeAttributes: { len: 1.6 },
};
const LONGEST_MARKING = 24;

/** The DOT picture, laid out by Graphviz compiled to WebAssembly. */
export class SvgSink implements Sink {
  private readonly records: CellRecord[] = [];

  constructor(
    private readonly context: SinkContext,
    private readonly isShort?: boolean,
  ) {}

  cells(batch: CellBatch): void {
    if (this.records.length + batch.size > MOST_CELLS) {
      throw badUsage(
        `an SVG picture holds at most ${grouped(MOST_CELLS)} cells. Use --max-cells or --max-dim, or write DOT instead`,
      );
    }
    this.records.push(...batch.records());
  }

  async end(outcome: Outcome): Promise<void> {
    const { context, records } = this;
    const { out, signal, vocabulary } = context;
    const isLong = ({ marking }: CellRecord): boolean =>
      printMultiset(marking, vocabulary.places).length > LONGEST_MARKING;
    const text = new Bytes();
    const isShort = this.isShort ?? records.some(isLong);
    const sink = new DotSink({ ...context, out: text }, isShort);
    sink.begin();
    for (const batch of batched(records, vocabulary)) sink.cells(batch);
    sink.end(outcome);
    const dot = text.take().toString();
    const options =
      records.length > POLISHED_CELLS
        ? { engine: 'neato', graphAttributes: { overlap: 'scale', maxiter: 100 } }
        : isShort && records.length > LAYERED_CELLS
          ? SPRINGS
          : {};
    out.text(await withGraphviz(signal, (render) => render(dot, { format: 'svg', ...options })));
  }

  giveUp({ reason }: Stop): void {
    this.context.out.text(
      `<svg xmlns="http://www.w3.org/2000/svg" width="240" height="30"><text x="5" y="20">incomplete: ${reason}</text></svg>\n`,
    );
  }
}

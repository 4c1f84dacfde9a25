import { grouped } from '../base/count.js';
import { badUsage } from '../base/errors.js';
import type { Stop } from '../base/stop.js';
import type { CellBatch } from '../cells/batch.js';
import type { Outcome } from '../cells/packet.js';
import { DotSink } from './dot.js';
import { withGraphviz } from './graphviz/graphviz.js';
import type { Sink, SinkContext } from './sink.js';
import { Bytes } from './text/bytes.js';

/** Beyond this, layout takes many minutes and nobody can read the result. */
const MOST_CELLS = 2_000;
/** Beyond this, the layered layout is left unpolished, to finish in seconds. */
const POLISHED_CELLS = 150;

/** The DOT picture, laid out by Graphviz compiled to WebAssembly. */
export class SvgSink implements Sink {
  private readonly dotText = new Bytes();
  private readonly dot: DotSink;
  private size = 0;

  constructor(private readonly context: SinkContext) {
    this.dot = new DotSink({ ...context, out: this.dotText });
  }

  begin(): void {
    this.dot.begin();
  }

  cells(batch: CellBatch): void {
    this.size += batch.size;
    if (this.size > MOST_CELLS) {
      throw badUsage(
        `an SVG picture holds at most ${grouped(MOST_CELLS)} cells. Use --max-cells or --max-dim, or write DOT instead`,
      );
    }
    this.dot.cells(batch);
  }

  async end(outcome: Outcome): Promise<void> {
    this.dot.end(outcome);
    const { out, signal } = this.context;
    const dot = this.dotText.take().toString();
    const options =
      this.size > POLISHED_CELLS
        ? { engine: 'neato', graphAttributes: { overlap: 'scale', maxiter: 100 } }
        : {};
    out.text(await withGraphviz(signal, (render) => render(dot, { format: 'svg', ...options })));
  }

  giveUp({ reason }: Stop): void {
    this.context.out.text(
      `<svg xmlns="http://www.w3.org/2000/svg" width="240" height="30"><text x="5" y="20">incomplete: ${reason}</text></svg>\n`,
    );
  }
}

import { badUsage } from '../base/errors.js';
import type { CellBatch } from '../cells/batch.js';
import { type Header, idOfMarking } from '../cells/header.js';
import { IdVectors } from '../cells/ids/id-vectors.js';
import type { Outcome } from '../cells/packet.js';
import type { CellRecord } from '../cells/record.js';
import { type Multiset, multiset, printMultiset } from '../net/multiset.js';
import { endOfStep, hasFlattening } from '../semantics/flattening.js';
import type { Memory } from '../semantics/memory.js';
import { Model } from '../semantics/model.js';
import { AutSink } from './aut.js';
import type { Sink, SinkContext } from './sink.js';
import { TableSink } from './table.js';
import { dotClosing, dotOpening, dotString, INITIAL_ATTRIBUTES } from './text/dot-text.js';

interface Vertex {
  id: string;
  marking: Multiset;
}

export function checkFlattening({ rules, symmetric, filtered }: Header): void {
  if (symmetric)
    throw badUsage('a symmetrized stream has each step many times. Flatten it before symmetrize');
  if (hasFlattening(filtered ? { semantics: rules.semantics } : rules)) return;
  throw badUsage(
    `under the ${rules.semantics} semantics a cell need not be a step between reachable markings, so there is no step graph. ` +
      'Use --semantics a-posteriori or a-priori-step, or explore with --max-dim 1 for the reachability graph',
  );
}

/** The flattening: a 0-cell is a vertex, and any other cell an edge from its lowest to its highest corner. */
class StepGraph {
  readonly initial: string;
  private readonly model: Model;
  private readonly ids: IdVectors;

  constructor(private readonly context: SinkContext) {
    this.model = new Model(context.header.net, context.header.rules);
    this.ids = new IdVectors(this.model);
    this.initial = idOfMarking(this.ids, this.model.initial);
  }

  /** Ids come from markings, so an edge names its ends without having met them. */
  corner({ marking, events }: CellRecord, side: keyof Memory): Vertex {
    const running = events.map(({ event, memory }) => memory ?? this.model.events[event]);
    const corner = endOfStep(marking, running, side);
    return { id: idOfMarking(this.ids, corner), marking: corner };
  }

  /** A step as a multiset, such as `2a + b`. */
  step({ events }: CellRecord): string {
    const copies = multiset(events.map(({ event }) => [event, 1]));
    return printMultiset(copies, this.context.vocabulary.transitions);
  }

  text({ marking }: Vertex): string {
    return printMultiset(marking, this.context.vocabulary.places);
  }
}

export function stepsDot(context: SinkContext): Sink {
  const { out, header } = context;
  const graph = new StepGraph(context);
  const line = (cell: CellRecord): string => {
    const from = graph.corner(cell, 'pre');
    if (cell.events.length > 0)
      return `  "${from.id}" -> "${graph.corner(cell, 'post').id}" [label=${dotString(graph.step(cell))}];\n`;
    return `  "${from.id}" [label=${dotString(graph.text(from))}, style=rounded${from.id === graph.initial ? `, ${INITIAL_ATTRIBUTES}` : ''}];\n`;
  };
  return {
    begin: () => out.text(dotOpening(header)),
    cells: (batch: CellBatch): void => {
      for (const cell of batch.records()) out.text(line(cell));
    },
    end: (outcome: Outcome) => out.text(dotClosing(outcome)),
  };
}

export function stepsCsv(context: SinkContext): Sink {
  const graph = new StepGraph(context);
  const columns = ['source', 'target', 'size', 'step', 'sourceMarking', 'targetMarking'];
  return new TableSink(context, columns, (cell) => {
    if (cell.events.length === 0) return [];
    const [from, to] = [graph.corner(cell, 'pre'), graph.corner(cell, 'post')];
    return [[from.id, to.id, cell.events.length, graph.step(cell), graph.text(from), graph.text(to)]];
  });
}

export function stepsAut(context: SinkContext): Sink {
  const graph = new StepGraph(context);
  return new AutSink(context, graph.initial, (cell) => {
    const from = graph.corner(cell, 'pre').id;
    if (cell.events.length === 0) return { state: from, transitions: [] };
    return { transitions: [{ from, label: graph.step(cell), to: graph.corner(cell, 'post').id }] };
  });
}

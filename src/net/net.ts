/** A constant, or a polynomial over places such as `#(p2)^2 + 1`. */
export type Weight = number | string;

export interface Place {
  id: string;
  name?: string;
  label?: string;
  /** Tokens in the initial marking. */
  tokens: number;
  capacity?: number;
}

export interface Arc<W extends Weight = Weight> {
  place: string;
  weight: W;
}

export interface Transfer {
  from: string;
  to: string;
}

export const FAIRNESS = ['weak', 'strong'] as const;

export interface Transition {
  id: string;
  name?: string;
  /** Its action, where the format keeps that apart from its name. Transitions may share one. */
  label?: string;
  /** Whether its action is hidden in a comparison. */
  invisible?: boolean;
  /** The fairness that its file asks for. It counts only with `--fair file`. */
  fair?: 'weak' | 'strong';
  /** The time from being enabled to starting, such as `[1,2]` or `]0,w[`. The default is `[0,w[`. It counts only with `--time`. */
  wait?: string;
  /** The time from starting to terminating. The default is `[0,0]`. */
  duration?: string;
  inputs: Arc[];
  outputs: Arc[];
  /** Each allows the transition only while its place holds fewer than `weight` tokens. */
  inhibitors?: Arc<number>[];
  /** Each needs `weight` tokens and takes none. */
  reads?: Arc<number>[];
  /** Places that the transition empties. */
  resets?: string[];
  transfers?: Transfer[];
}

/** A node of a coloured net, and the ids of those that it has unfolded to. */
export interface ColouredNode {
  id: string;
  name?: string;
  nodes: string[];
}

/** What a file may say that rules out some runs, and that hdaflow leaves out. */
export const IGNORED = ['time', 'priorities', 'guards'] as const;
export type Ignored = (typeof IGNORED)[number];

/** A Petri net as plain data. Arcs name places by id. */
export interface Net {
  id: string;
  name?: string;
  places: Place[];
  transitions: Transition[];
  /** In an unfolded net, what the names of the coloured one stand for in formulas. */
  coloured?: Record<'places' | 'transitions', ColouredNode[]>;
  /** What its file had besides, and the net does not hold. It may have runs that the file rules out. */
  ignored?: Ignored[];
  /** The markings in which a run has come to a proper end. Each lists the places that have tokens. */
  finalMarkings?: { place: string; tokens: number }[][];
}

type Optional<T, K extends keyof T> = Omit<T, K> & Partial<Pick<T, K>>;
type ArcFields = 'inputs' | 'outputs' | 'inhibitors' | 'reads';

/** A net as a program or a person may write it: `tokens` default to 0, weights to 1, and lists of arcs to none. */
export interface LooseNet {
  id?: string;
  name?: string;
  places: Optional<Place, 'tokens'>[];
  transitions: (Omit<Transition, ArcFields> & Partial<Record<ArcFields, Optional<Arc, 'weight'>[]>>)[];
  coloured?: Net['coloured'];
  ignored?: Ignored[];
  finalMarkings?: Net['finalMarkings'];
}

export const NET_FORMAT = 'hdaflow-net';
export const NET_VERSION = 1;

/** The versioned JSON form. */
export function netDocument(net: Net): object {
  return { type: 'net', format: NET_FORMAT, version: NET_VERSION, ...net };
}

/** The net as one line of JSON, in pieces, since it may be too long for one string. */
export function* netJsonPieces(net: Net): Generator<string> {
  const { places, transitions, coloured, ...head } = net;
  yield JSON.stringify(netDocument(head as Net)).slice(0, -1);
  for (const [name, nodes] of Object.entries({ places, transitions })) {
    yield `,"${name}":[`;
    for (let from = 0; from < nodes.length; from += 256)
      yield (from > 0 ? ',' : '') + JSON.stringify(nodes.slice(from, from + 256)).slice(1, -1);
    yield ']';
  }
  yield coloured ? `,"coloured":${JSON.stringify(coloured)}}\n` : '}\n';
}

/** The net without what has no bearing on its automaton and earlier releases did not keep. */
export function essenceOf(net: Net, { time }: { time?: boolean }): unknown {
  const bare = <T extends object>(node: T): T => ({
    ...node,
    label: undefined,
    invisible: undefined,
    fair: undefined,
    ...(!time && { wait: undefined, duration: undefined }),
  });
  return {
    ...net,
    places: net.places.map(bare),
    transitions: net.transitions.map(bare),
    coloured: undefined,
    ignored: undefined,
    finalMarkings: undefined,
  };
}

export function withIgnored(net: Net, isIgnored: (what: Ignored) => unknown): Net {
  const ignored = IGNORED.filter(isIgnored);
  return ignored.length > 0 ? { ...net, ignored } : net;
}

export const hasIntervals = ({ wait, duration }: Transition): boolean => (wait ?? duration) !== undefined;

/** What a result on a net leaves out of its file, if anything. */
export function ignoredIn({ net, rules }: { net: Net; rules: { time?: boolean } }): { ignored?: Ignored[] } {
  const isUntimed = !rules.time && net.transitions.some(hasIntervals);
  const ignored = IGNORED.filter((what) => net.ignored?.includes(what) || (what === 'time' && isUntimed));
  return ignored.length > 0 ? { ignored } : {};
}

export function dependsOnMarking({ inputs, outputs, resets, transfers }: Transition): boolean {
  const polynomial = (arc: Arc): boolean => typeof arc.weight === 'string';
  return inputs.some(polynomial) || outputs.some(polynomial) || !!resets?.length || !!transfers?.length;
}

export function hasTestArcs({ inhibitors, reads }: Transition): boolean {
  return !!inhibitors?.length || !!reads?.length;
}

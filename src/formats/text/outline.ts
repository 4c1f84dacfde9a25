import { badInput, located, quote } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { NetBuilder, type WeightedKind } from '../../net/builder.js';
import {
  DEFAULT_INTERVALS,
  intersection,
  parseInterval,
  printInterval,
  type Interval,
} from '../../net/intervals.js';
import { withIgnored, type Ignored, type Net, type Transition, type Weight } from '../../net/net.js';
import type { Fail } from '../../net/place-lookup.js';
import { StatedFinals } from '../final-markings.js';
import { defaultId, INTERVALS_IGNORED, refuseIfTimed, UNTIMED, type Reading } from '../reading.js';

type Kind = 'place' | 'transition';

export interface NamedNode {
  line: number;
  label?: string;
  fair?: Transition['fair'];
  wait?: Interval;
  tokens: number;
}

export interface NamedArc {
  kind: WeightedKind;
  transition: string;
  place: string;
  weight: Weight;
  line: number;
}

/** A net whose nodes go by their names, and may be declared after their arcs. A place and a transition may share a name. */
export class Outline {
  id: string;
  readonly nodes: Record<Kind, Map<string, NamedNode>> = { place: new Map(), transition: new Map() };
  readonly finals: StatedFinals;
  private readonly arcs: NamedArc[] = [];
  private readonly marked: [place: string, tokens: number, line: number][] = [];
  private readonly ignored = new Set<Ignored>();
  private readonly warned = new Set<string>();

  constructor(private readonly reading: Reading) {
    this.id = defaultId(reading.file);
    this.finals = new StatedFinals(reading);
  }

  /** The node of this name. Mentioning it declares it. */
  mention(kind: Kind, name: string, line: number): NamedNode {
    const nodes = this.nodes[kind];
    if (!nodes.has(name)) nodes.set(name, { line, tokens: 0 });
    if (nodes.size > LIMITS.nodes)
      this.failAt(kind, name, line)(`the net exceeds the limit of ${LIMITS.nodes} nodes. Use a smaller net`);
    return nodes.get(name)!;
  }

  declare(kind: Kind, name: string, line: number): NamedNode {
    if (this.nodes[kind].has(name)) this.failAt(kind, name, line)('it is declared twice. Keep one');
    return this.mention(kind, name, line);
  }

  addArc(arc: NamedArc): void {
    if (this.arcs.push(arc) > LIMITS.arcs)
      this.failAt(
        'transition',
        arc.transition,
        arc.line,
      )(`the net exceeds the limit of ${LIMITS.arcs} arcs. Use a smaller net`);
  }

  addTokens(place: string, tokens: number, line: number): void {
    this.marked.push([place, tokens, line]);
  }

  warnOnce(message: string, line?: number): void {
    if (this.warned.size < this.warned.add(message).size)
      this.reading.warn(located({ file: this.reading.file, line }, message));
  }

  /** Notes what the net cannot hold. `name` says what that is in this format. */
  ignore(what: Ignored, name: string, line: number, message = UNTIMED): void {
    this.refuseIfTimed(name, line);
    this.ignored.add(what);
    this.warnOnce(message, line);
  }

  refuseIfTimed(name: string, line: number): void {
    refuseIfTimed(this.reading, { file: this.reading.file, line }, name);
  }

  /** The intervals of one transition intersect. */
  addWait(transition: string, text: string, line: number): void {
    const [node, fail] = [
      this.find('transition', transition, line),
      this.failAt('transition', transition, line),
    ];
    const interval = parseInterval(text, fail);
    if (printInterval(interval) === DEFAULT_INTERVALS.wait) return;
    node.wait = intersection(node.wait ?? interval, interval, fail);
    if (!this.reading.isTimed) this.warnOnce(INTERVALS_IGNORED, line);
  }

  find(kind: Kind, name: string, line: number): NamedNode {
    return (
      this.nodes[kind].get(name) ??
      this.failAt(kind, name, line)('it is not declared. Declare it, or correct the name')
    );
  }

  *build(): Generator<void, Net> {
    const { place: places, transition: transitions } = this.nodes;
    const builder = new NetBuilder();
    for (const [name, tokens, line] of this.marked) {
      if (!Number.isSafeInteger((this.find('place', name, line).tokens += tokens)))
        this.failAt('place', name, line)('its tokens exceed the limit of 2^53 - 1. Lower them');
    }
    for (const [id, { tokens, label, line }] of places)
      yield builder.addPlace({ id, tokens, label }, this.failAt('place', id, line));
    const ids = new Map<string, string>();
    for (const [name, { label, fair, wait, line }] of transitions) {
      let id = name;
      while (builder.kindOf(id) || (id !== name && transitions.has(id))) id += '_t';
      ids.set(name, id);
      yield builder.addTransition(
        { id, name: id === name ? undefined : name, label, fair, wait: wait && printInterval(wait) },
        this.failAt('transition', name, line),
      );
    }
    for (const { kind, transition, place, weight, line } of this.arcs) {
      this.find('transition', transition, line);
      yield builder.addArc(
        kind,
        ids.get(transition)!,
        place,
        weight,
        this.failAt('transition', transition, line),
      );
    }
    const net = builder.build(this.id, undefined, (id) =>
      this.failAt('transition', id, transitions.get(id)?.line),
    );
    return withIgnored(this.finals.addTo(net), (what) => this.ignored.has(what));
  }

  private failAt(kind: Kind, name: string, line?: number): Fail {
    return (problem) => {
      throw badInput({ file: this.reading.file, line }, `${kind} ${quote(name)}: ${problem}`);
    };
  }
}

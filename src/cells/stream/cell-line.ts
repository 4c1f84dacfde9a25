import { quote } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Multiset, Term } from '../../net/multiset.js';
import type { Fail } from '../../net/place-lookup.js';
import type { Memory } from '../../semantics/memory.js';
import type { Header, Vocabulary } from '../header.js';
import { ID_PATTERN } from '../ids/id-words.js';
import { compareRunning, endsRun } from '../record.js';
import type { CellRecord, Running, Starter, Terminator } from '../record.js';

type Fields = Record<string, unknown>;

/** Validates the cell lines of one stream. This is the hot path of every chained stage, hence no schema library. */
export class CellLineReader {
  private readonly places: Map<string, number>;
  private readonly transitions: Map<string, number>;

  constructor(
    private readonly header: Header,
    private readonly vocabulary: Vocabulary,
    private readonly fail: Fail,
  ) {
    this.places = new Map(vocabulary.places.map((label, place) => [label, place]));
    this.transitions = new Map(vocabulary.transitions.map((label, event) => [label, event]));
  }

  cell(line: Fields): CellRecord {
    const conclist = this.list(line.conclist, 'conclist');
    const most = Math.min(this.header.rules.maxDim ?? Infinity, LIMITS.dimension);
    if (conclist.length > most) this.wrong('conclist', `at most ${most} events`);
    const memories = this.vocabulary.hasMemory ? this.list(line.memory, 'memory') : undefined;
    if (memories && memories.length !== conclist.length) this.wrong('memory', 'one entry for each event');
    const events = conclist.map((label, at): Running => ({
      event: this.event(label),
      memory: memories && this.memory(memories[at]),
    }));
    const isOrdered = events.every((event, at) => at === 0 || compareRunning(events[at - 1], event) <= 0);
    if (!isOrdered && !this.header.symmetric) this.wrong('conclist', 'its events in event order');
    return {
      id: this.id(line.id, 'id'),
      marking: this.tokens(line.marking, 'marking'),
      events,
      ...(this.vocabulary.hasDomains && { domain: this.domain(line.domain) }),
      starters: this.list(line.starters, 'starters').map((edge) =>
        this.starter(this.fields(edge, 'starters'), events),
      ),
      terminators: this.terminators(this.list(line.terminators, 'terminators'), events),
    };
  }

  id(value: unknown, field: string): string {
    if (typeof value === 'string' && value.length <= LIMITS.cellId && ID_PATTERN.test(value)) return value;
    return this.wrong(field, 'a cell id: letters, digits and _ . : ~ -');
  }

  private starter(edge: Fields, events: Running[]): Starter {
    const labels = this.list(edge.events, 'events');
    if (labels.length !== 1) this.wrong('events', 'exactly one event in a starter');
    const event = this.event(labels[0]);
    const memory = this.vocabulary.hasMemory ? this.memory(this.list(edge.memory, 'memory')[0]) : undefined;
    let at = events.length;
    if (this.header.symmetric) at = this.position(this.list(edge.at, 'at')[0], events.length + 1);
    else while (at > 0 && compareRunning(events[at - 1], { event, memory }) > 0) at--;
    return { event, memory, at, to: this.id(edge.to, 'to') };
  }

  private terminators(edges: unknown[], events: Running[]): Terminator[] {
    const alone: number[] = [];
    return edges.map((value): Terminator => {
      const edge = this.fields(value, 'terminators');
      const ended = this.list(edge.events, 'events').map((label) => this.event(label));
      const { hasMemory, hasDomains } = this.vocabulary;
      const explicit = this.header.symmetric || hasMemory || hasDomains;
      const at = explicit
        ? this.list(edge.at, 'at').map((position) => this.position(position, events.length))
        : lastCopies(ended, events);
      const matches =
        at.length === ended.length &&
        at.every((position, i) => events[position]?.event === ended[i] && !(at[i - 1] >= position));
      if (!matches || at.length === 0)
        this.wrong('terminators', "events of the cell's conclist, in its order");
      if (at.length === 1 && !hasDomains) {
        if (alone.includes(at[0]) || !endsRun(events, at[0]))
          this.wrong('terminators', 'one entry for all copies of an event');
        alone.push(at[0]);
      }
      return { at, to: this.id(edge.to, 'to') };
    });
  }

  private domain(value: unknown): string[] {
    const constraints = this.list(value, 'domain');
    const isLine = (each: unknown): each is string => typeof each === 'string' && !/\p{Cc}/u.test(each);
    return constraints.every(isLine) ? constraints : this.wrong('domain', 'constraints as text');
  }

  private memory(value: unknown): Memory {
    const { pre, post } = this.fields(value, 'memory');
    return { pre: this.tokens(pre, 'pre'), post: this.tokens(post, 'post') };
  }

  private tokens(value: unknown, field: string): Multiset {
    const fields = this.fields(value, field);
    const terms: Term[] = [];
    let sorted = true;
    for (const label in fields) {
      const tokens = fields[label] as number;
      const place = this.places.get(label) ?? this.unknown('place', label);
      if (!Number.isSafeInteger(tokens) || tokens < 0) this.wrong(field, 'whole numbers from 0 to 2^53 - 1');
      if (terms.length > 0 && terms[terms.length - 1][0] > place) sorted = false;
      if (tokens > 0) terms.push([place, tokens]);
    }
    return sorted ? terms : terms.sort(([a], [b]) => a - b);
  }

  private event(label: unknown): number {
    if (typeof label !== 'string') this.wrong('conclist" or "events', 'labels of transitions');
    return this.transitions.get(label) ?? this.unknown('transition', label);
  }

  private position(value: unknown, bound: number): number {
    return Number.isInteger(value) && (value as number) >= 0 && (value as number) < bound
      ? (value as number)
      : this.wrong('at', 'positions in the conclist');
  }

  private list(value: unknown, field: string): unknown[] {
    return Array.isArray(value) ? value : this.wrong(field, 'an array');
  }

  private fields(value: unknown, field: string): Fields {
    return typeof value === 'object' && value !== null && !Array.isArray(value)
      ? (value as Fields)
      : this.wrong(field, 'an object');
  }

  private unknown(kind: string, label: string): never {
    this.fail(`the header's net has no ${kind} labelled ${quote(label)}. Correct the label`);
  }

  private wrong(field: string, expected: string): never {
    this.fail(`"${field}" must hold ${expected}. Correct or remove this line`);
  }
}

/** Where events stand in a sorted conclist, taking the last of any copies; -1 for those that do not. */
function lastCopies(ended: number[], events: Running[]): number[] {
  const positions = [...ended];
  for (let i = ended.length - 1, at = events.length; i >= 0; i--) {
    do at--;
    while (at >= 0 && events[at].event !== ended[i]);
    positions[i] = Math.max(at, -1);
  }
  return positions;
}

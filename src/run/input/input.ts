import type { Stop } from '../../base/stop.js';
import { headerOf, type Header } from '../../cells/header.js';
import { outcomeOf, type Item } from '../../cells/packet.js';
import type { Net } from '../../net/net.js';
import { Model } from '../../semantics/model.js';
import { resolveRules, type Rules } from '../../semantics/options.js';

export interface NetInput {
  kind: 'net';
  file: string;
  net: Net;
  /** If the file is a store, its rules. */
  storeRules?: Partial<Rules>;
}

export interface CellsInput {
  kind: 'cells';
  file: string;
  header: Header;
  /** The header's `part`, unchecked: only a cluster worker's stream has one. */
  part?: unknown;
  /** To be called once. With `recycled`, a batch is valid only until the next item is asked for. */
  items(recycled?: boolean): AsyncIterable<Item> | Iterable<Item>;
  /** Whether it only stands for an input that the run was stopped before reading or opening. */
  isStandIn?: boolean;
}

export type Input = NetInput | CellsInput;

/** A stream has its own rules. */
export function modelOf(input: Input, rules: Partial<Rules>): Model {
  return input.kind === 'net'
    ? new Model(input.net, resolveRules(input.net, rules))
    : new Model(input.header.net, input.header.rules);
}

/** A stream with no cell, from which every sink writes an output that says why it is incomplete. */
export function standIn(net: Net, rules: Partial<Rules>, stop: Stop): CellsInput {
  const bare = { id: net.id, places: [], transitions: [] };
  const header = headerOf(
    new Model(bare, resolveRules(bare, { ...rules, semantics: resolveRules(net, rules).semantics })),
  );
  const items: Item[] = [
    { type: 'header', header },
    { type: 'end', outcome: outcomeOf(stop) },
  ];
  return { kind: 'cells', file: net.id, header, items: () => items, isStandIn: true };
}

import type { Header } from '../../cells/header.js';
import type { Item } from '../../cells/packet.js';
import type { Net } from '../../net/net.js';

export interface NetInput {
  kind: 'net';
  file: string;
  net: Net;
}

export interface CellsInput {
  kind: 'cells';
  file: string;
  header: Header;
  /** The header's `part`, unchecked: only a cluster worker's stream has one. */
  part?: unknown;
  items: AsyncGenerator<Item>;
}

export type Input = NetInput | CellsInput;

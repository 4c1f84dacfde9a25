import { totalmem } from 'node:os';
import { grouped } from './count.js';
import { badUsage, quote, type HdaflowError, type Warn } from './errors.js';

const MIB = 2 ** 20;
/** The smallest budget that the whole process is known to keep. */
export const LEAST_MEMORY = 256 * MIB;
/** Node itself, its young heap, LevelDB's buffers and mapped tables, and the batches in flight. */
const FIXED_BYTES = 160 * MIB;
/** The part of that which even a run that never spills takes. */
const LEAST_FIXED_BYTES = 110 * MIB;
const THREAD_BYTES = 30 * MIB;
/** Diagrams that have all the memory leave the rest of it to the garbage of their sweeps. */
const DIAGRAM_SHARE = 0.8;
const BYTES_PER_NODE_OR_ARC = 850;
const LEAST_SHARD_BYTES = 8 * MIB;
const MOST_COUNTING_BYTES = 512 * MIB;
const UNITS = 'BKMGT';

/** Bytes, from a number or from text such as `256M` or `1.5G`. */
export function parseMemory(size: number | string): number {
  const match = /^(\d+(?:\.\d+)?)\s*(?:([KMGT])(?:i?B)?|B)?$/i.exec(String(size).trim());
  const bytes = match ? Number(match[1]) * 1024 ** UNITS.indexOf((match[2] ?? 'B').toUpperCase()) : 0;
  if (bytes < MIB)
    throw badUsage(`--memory ${quote(String(size))} is not a usable size. Give one such as 256M or 2G`);
  return bytes;
}

let machineMemory: number | undefined;

/** What the machine or the cgroup has. Unlike free memory, that is the same in every run. */
function availableMemory(): number {
  return (machineMemory ??= Math.min(totalmem(), process.constrainedMemory() || Infinity));
}

function defaultMemory(): number {
  const available = availableMemory();
  return Math.max(available / 2, Math.min(LEAST_MEMORY, 0.9 * available));
}

/** A budget that could not be kept is lowered, since the system would kill the process first. */
export function usableMemory(size: number | string | undefined, warn?: Warn): number {
  if (size === undefined) return defaultMemory();
  const [bytes, available] = [parseMemory(size), availableMemory()];
  if (bytes <= Math.max(available, LEAST_MEMORY)) return bytes;
  const usable = Math.max(0.9 * available, LEAST_MEMORY);
  const limit = available < totalmem() ? "the cgroup's limit" : 'the memory of this machine';
  warn?.(
    `--memory ${size} is above ${limit}, ${Math.round(available / MIB)}M; using ${Math.round(usable / MIB)}M`,
  );
  return usable;
}

/** The most places, transitions and arcs that a net may have in all under a budget that the user has set. */
export function mostElements(size: number | string | undefined): number {
  const memory = size === undefined ? 0 : usableMemory(size);
  return memory < LEAST_MEMORY ? Infinity : (memory - LEAST_FIXED_BYTES) / BYTES_PER_NODE_OR_ARC;
}

export function netTooLarge(file: string, elements: number): HdaflowError {
  const needed = 64 * Math.ceil((FIXED_BYTES + 1.1 * BYTES_PER_NODE_OR_ARC * elements) / MIB / 64);
  return badUsage(
    `${file}: a net with ${grouped(elements)} nodes and arcs does not fit into this --memory. Give --memory ${needed}M or more`,
  );
}

interface Arcs {
  places: unknown[];
  transitions: { inputs: unknown[]; outputs: unknown[] }[];
}

export function elementsOf({ places, transitions }: Arcs): number {
  return transitions.reduce(
    (sum, { inputs, outputs }) => sum + 1 + inputs.length + outputs.length,
    places.length,
  );
}

/** Divides the memory of a process among its tables. */
export class Budget {
  readonly memory: number;
  private readonly netBytes: number;

  /** A run that lists cells keeps half for the sinks, whichever they are, so they never change its order. */
  constructor(
    memory: number | string | undefined,
    private readonly net: Arcs,
    private readonly listing: boolean,
    private readonly reserved = 0,
    private readonly share = 1,
  ) {
    this.memory = usableMemory(memory);
    this.netBytes = BYTES_PER_NODE_OR_ARC * elementsOf(net);
  }

  /** What is left while the symbolic engine runs beside. */
  get halved(): Budget {
    return new Budget(
      this.memory,
      this.net,
      this.listing,
      this.reserved + THREAD_BYTES + this.netBytes,
      this.share / 2,
    );
  }

  /** What is left of its tables once so many bytes are set aside. */
  without(bytes: number): Budget {
    return new Budget(
      this.memory,
      this.net,
      this.listing,
      this.reserved,
      this.share * (1 - bytes / this.tables(1)),
    );
  }

  /** One of so many equal parts. */
  dividedBy(parts: number): Budget {
    return new Budget(this.memory, this.net, this.listing, this.reserved, this.share / parts);
  }

  /** The diagrams' thread holds the net once more. */
  get hasRoomForBoth(): boolean {
    return this.memory < LEAST_MEMORY || this.halved.tables(1) > LEAST_SHARD_BYTES;
  }

  /** Diagrams do not spill, so beyond the fixed share they need nothing for a store. */
  forDiagrams(isShared: boolean): number {
    return Math.max(this.halved.tables(1) * (isShared ? 1 : 2 * DIAGRAM_SHARE), LEAST_SHARD_BYTES);
  }

  /** The most that formulas may take at a time. They are small beside the tables unless there are thousands, so nothing is set aside. */
  get forFormulas(): number {
    return Math.max(this.tables(1) / 2, LEAST_SHARD_BYTES);
  }

  /** As many of the wanted shards as the memory can hold. */
  shards(wanted: number): number {
    let shards = wanted;
    while (shards > 1 && this.memory >= LEAST_MEMORY && this.tables(shards) < 2 * shards * LEAST_SHARD_BYTES)
      shards--;
    return shards;
  }

  forSinks(shards: number): number {
    return this.tables(shards) / 2;
  }

  forShard(shards: number, counting: boolean): { setBytes: number; countingBytes: number } {
    const bytes = this.tables(shards) / (this.listing ? 2 : 1) / shards;
    const countingBytes = counting ? Math.min(bytes / 6, MOST_COUNTING_BYTES) : 0;
    return { setBytes: bytes - countingBytes, countingBytes: Math.max(countingBytes, MIB) };
  }

  private tables(shards: number): number {
    if (this.memory < LEAST_MEMORY) return (this.share * this.memory) / 3;
    const spare =
      this.memory - FIXED_BYTES - this.reserved - (shards - 1) * THREAD_BYTES - shards * this.netBytes;
    return Math.max(0.95 * this.share * spare, LEAST_SHARD_BYTES);
  }
}

import { totalmem } from 'node:os';
import { badUsage, quote } from './errors.js';

const MIB = 2 ** 20;
/** The smallest budget that the whole process is known to keep. */
export const LEAST_MEMORY = 256 * MIB;
/** Node itself, its young heap, LevelDB's buffers and mapped tables, and the batches in flight. */
const FIXED_BYTES = 160 * MIB;
const THREAD_BYTES = 30 * MIB;
const BYTES_PER_NODE_OR_ARC = 500;
const LEAST_SHARD_BYTES = 8 * MIB;
const MOST_COUNTING_BYTES = 512 * MIB;
const UNITS = 'BKMGT';

/** Bytes, from a number or from text such as `256M` or `1.5G`. */
export function parseMemory(size: number | string): number {
  const match = /^(\d+(?:\.\d+)?)\s*(?:([KMGT])(?:i?B)?|B)?$/i.exec(String(size).trim());
  const bytes = match ? Number(match[1]) * 1024 ** UNITS.indexOf((match[2] ?? 'B').toUpperCase()) : 0;
  if (bytes < MIB)
    throw badUsage(`--memory ${quote(String(size))} is not a usable size. Give one such as 256M or 2G`);
  return Math.min(bytes, Math.max(totalmem(), LEAST_MEMORY));
}

/** Half of what the machine or the cgroup has. Unlike free memory, that is the same in every run. */
function defaultMemory(): number {
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(available / 2, Math.min(LEAST_MEMORY, 0.9 * available));
}

/** Divides the memory of a process among its tables. */
export class Budget {
  readonly memory: number;
  private readonly netBytes: number;

  /** A run that lists cells keeps half for the sinks, whichever they are, so they never change its order. */
  constructor(
    memory: number | string | undefined,
    private readonly net: { places: unknown[]; transitions: { inputs: unknown[]; outputs: unknown[] }[] },
    private readonly listing: boolean,
    private readonly reserved = 0,
    private readonly share = 1,
  ) {
    this.memory = memory === undefined ? defaultMemory() : parseMemory(memory);
    const arcs = net.transitions.reduce(
      (sum, { inputs, outputs }) => sum + inputs.length + outputs.length,
      0,
    );
    this.netBytes = BYTES_PER_NODE_OR_ARC * (net.places.length + net.transitions.length + arcs);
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

  /** Diagrams do not spill, so beyond the fixed share they need nothing for a store. */
  forDiagrams(isShared: boolean): number {
    return Math.max(this.halved.tables(1) * (isShared ? 1 : 2), LEAST_SHARD_BYTES);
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

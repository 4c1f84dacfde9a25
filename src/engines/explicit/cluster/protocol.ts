import { hash } from 'node:crypto';
import { STOP_REASONS } from '../../../base/stop.js';
import { LABELLINGS, ORDERS } from '../../../net/labels.js';
import { essenceOf } from '../../../net/net.js';
import { SEMANTICS } from '../../../semantics/four-semantics.js';
import type { RunManifest } from '../../manifest.js';
import { PHASES, TASKS } from '../parallel/shard-port.js';
import * as z from 'zod';

/** Processes of different protocol versions refuse each other. */
export const PROTOCOL = 2;
export const MOST_SHARDS = 1024;

export const REPLIES = 'replies';
export const inboxOf = (worker: string): string => `worker-${worker}`;

const natural = z.int().min(0);
const token = z.string().regex(/^[0-9a-f]{16,32}$/);
const shard = natural.max(MOST_SHARDS - 1);
/** Under time, the terminators of a cell are taken off its missing faces, and may be counted first. */
const counts = z.array(z.string().regex(/^-?\d+$/)).min(6);

/** A batch of candidates in Redis. Its key is made from these numbers, never taken from a job. */
const batchRef = z.strictObject({ from: shard, turn: natural, checksum: natural });
export type BatchRef = z.infer<typeof batchRef>;

const rules = z.strictObject({
  semantics: z.enum(SEMANTICS),
  maxDim: z.int().min(1).optional(),
  autoconcurrency: z.boolean(),
  order: z.enum(ORDERS),
  labels: z.enum(LABELLINGS),
  time: z.boolean().optional(),
  classes: z.boolean().optional(),
});

const order = z.discriminatedUnion('op', [
  z.strictObject({ op: z.literal('hello'), run: token }),
  z.strictObject({
    op: z.literal('open'),
    net: z.unknown(),
    rules,
    encoding: z.strictObject({ corners: z.boolean(), widths: z.array(natural.max(30)) }),
    index: shard,
    shards: z.int().min(1).max(MOST_SHARDS),
    lineage: token,
    epoch: natural,
  }),
  z.strictObject({ op: z.literal('step'), task: z.enum(TASKS), batches: z.array(batchRef).max(MOST_SHARDS) }),
  z.strictObject({ op: z.literal('commit'), epoch: natural }),
  z.strictObject({ op: z.literal('distinct'), aspect: z.enum(['conclists', 'markings']) }),
  z.strictObject({ op: z.literal('list') }),
  z.strictObject({ op: z.literal('close'), complete: z.boolean() }),
]);
export type Order = z.infer<typeof order>;
export type Op = Order['op'];

/** A session lasts from `open` until something is lost. Its turns are numbered, so a repeated job is recognised. */
export const request = z.strictObject({
  protocol: z.literal(PROTOCOL),
  ticket: token,
  session: natural,
  turn: natural,
  order,
});
export type Request = z.infer<typeof request>;

export const RESULTS = {
  hello: z.object({
    host: z.string(),
    path: z.string(),
    session: natural,
    shard: z.object({ index: shard, lineage: token.optional(), epoch: natural }).optional(),
  }),
  open: counts,
  step: z.object({
    phase: z.enum(PHASES),
    batches: z.array(batchRef.nullable().transform((value) => value ?? undefined)),
    states: natural,
    expanded: natural,
    cells: z.number(),
    lengths: z.array(z.tuple([natural, natural])),
    fullest: z.array(z.tuple([natural, natural])),
    stop: z.object({ reason: z.enum(STOP_REASONS), message: z.string() }).optional(),
  }),
  commit: counts,
  distinct: z.null(),
  /** The part's path, once it is written. */
  list: z.string().nullable(),
  close: z.null(),
};
export type Result<K extends Op> = z.infer<(typeof RESULTS)[K]>;

export const reply = z.object({
  ticket: token,
  result: z.unknown().optional(),
  lost: z.string().optional(),
  error: z.string().optional(),
});
export type Reply = z.infer<typeof reply>;

/** Something in flight is gone. All shards go back to their last common checkpoint, and the run continues. */
export class Lost extends Error {
  /** When whatever is lost was last heard of. */
  since = performance.now();
}

/** Names a run by all that its stores depend on, so the same command finds them again. */
export function runId({ net, rules, encoding }: RunManifest, shards: number): string {
  const { semantics, maxDim, autoconcurrency, order: eventOrder, labels, time, classes } = rules;
  const parts = [
    ...[
      essenceOf(net, rules),
      semantics,
      maxDim,
      autoconcurrency,
      eventOrder,
      labels,
      encoding.corners,
      shards,
    ],
    ...(time ? [classes ? 'classes' : 'time'] : []),
  ];
  return hash('sha256', JSON.stringify(parts)).slice(0, 16);
}

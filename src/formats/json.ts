import * as z from 'zod';
import { badInput, type Location } from '../base/errors.js';
import { FAIRNESS, IGNORED, type Net, NET_FORMAT, NET_VERSION } from '../net/net.js';
import { normalizeNet } from '../net/normalize.js';

const id = z.string().min(1);
const name = z.string().optional();
const interval = z.union([z.string(), z.number().transform(String)]).optional();
const natural = z.int().min(0);
const arcs = z.array(z.strictObject({ place: id, weight: z.union([z.string(), natural]).default(1) }));
const tests = z.array(z.strictObject({ place: id, weight: natural.default(1) }));

const colouredNodes = z.array(z.strictObject({ id, name, nodes: z.array(id) }));

// Strict objects: a misspelt "inhibitor" must not vanish in silence.
const document = z.strictObject({
  type: z.literal('net').optional(),
  format: z.literal(NET_FORMAT).optional(),
  version: z.literal(NET_VERSION).optional(),
  id: z.string().default('net'),
  name,
  places: z.array(
    z.strictObject({ id, name, label: name, tokens: natural.default(0), capacity: natural.optional() }),
  ),
  transitions: z.array(
    z.strictObject({
      id,
      name,
      label: name,
      invisible: z.boolean().optional(),
      fair: z.enum(FAIRNESS).optional(),
      wait: interval,
      duration: interval,
      inputs: arcs.default([]),
      outputs: arcs.default([]),
      inhibitors: tests.optional(),
      reads: tests.optional(),
      resets: z.array(id).optional(),
      transfers: z.array(z.strictObject({ from: id, to: id })).optional(),
    }),
  ),
  coloured: z.strictObject({ places: colouredNodes, transitions: colouredNodes }).optional(),
  ignored: z.array(z.enum(IGNORED)).optional(),
  finalMarkings: z.array(z.array(z.strictObject({ place: id, tokens: natural }))).optional(),
});

/** Validates parsed JSON against a schema, and reports the first problem with its jq path. */
export function conform<T>(schema: z.ZodType<T>, value: unknown, what: string, where: Location): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const at = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`)).join('');
  const problem = message.replace(/\p{Cc}/gu, ' ').slice(0, 200);
  throw badInput(where, `invalid ${what} at ${at || '.'}: ${problem}. Correct that field`);
}

export function refuseNewer(value: unknown, known: number, what: string, where: Location): void {
  const version = (value as { version?: unknown } | null | undefined)?.version;
  if (typeof version === 'number' && version > known) {
    throw badInput(where, `this ${what} has format version ${version}, newer than ${known}. Upgrade hdaflow`);
  }
}

export function netFromJson(value: unknown, where: Location): Net {
  refuseNewer(value, NET_VERSION, 'net', where);
  return normalizeNet(conform(document, value, 'net JSON', where), where);
}

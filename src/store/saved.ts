import * as z from 'zod/mini';
import { HdaflowError } from '../base/errors.js';

export const [number, numbers, text, toggle] = [z.number(), z.array(z.number()), z.string(), z.boolean()];
/** Unlike a count, it may be infinite. */
export const real = z.custom<number>((value) => typeof value === 'number');

/** Reads back what a run has left in its store. */
export function parseSaved<T>(schema: z.ZodMiniType<T>, value: unknown, what: string): T {
  const result = z.safeParse(schema, value);
  if (result.success) return result.data;
  const field = result.error.issues[0].path.map(String).join('.');
  throw new HdaflowError(
    'STORE_DAMAGED',
    `the store is damaged: its record of the ${what} is malformed${field && ` at ${field}`}. Use a new directory`,
  );
}

/** To be asked first, since a later version may have any form. */
export function refuseNewer(value: unknown, known: number, what: string): void {
  const { version = 0 } = (value ?? {}) as { version?: number };
  if (version > known)
    throw new HdaflowError(
      'STORE_VERSION',
      `the store has ${what} of version ${version}, newer than ${known}. Upgrade hdaflow`,
    );
}

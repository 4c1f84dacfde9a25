import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Destination } from './destination.js';

/** Each batch becomes a gzip member of its own. Readers join members, so a resumed run can cut after any of them. */
export function compressed(destination: Destination): Destination {
  let isEmpty = true;
  const send = async (bytes: Buffer): Promise<void> => {
    isEmpty = false;
    await destination.send(await promisify(gzip)(bytes));
  };
  return {
    matches:
      destination.matches &&
      ((saved) => (saved.isCompressed === true || saved.offset === 0) && destination.matches!(saved)),
    startAt:
      destination.startAt &&
      ((saved) => {
        isEmpty = saved.offset === 0;
        destination.startAt!(saved);
      }),
    send: async (bytes) => (bytes.length > 0 ? send(bytes) : undefined),
    save() {
      const saved = destination.save();
      return saved && { ...saved, isCompressed: true };
    },
    async close(finished) {
      if (finished && isEmpty) await send(Buffer.alloc(0));
      await destination.close(finished);
    },
  };
}

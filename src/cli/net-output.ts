import { pnmlPieces } from '../formats/pnml/write.js';
import { writeTina, type Net } from '../index.js';
import { netJsonPieces } from '../net/net.js';
import { writeText } from '../sinks/files/outputs.js';
import type { Context } from './command.js';
import type { Result } from './results.js';

export const NET_FORMATS = ['json', 'pnml', 'tina'] as const;

/** A net may be too long for one string, so it is written here and not returned. */
export async function writeNet(
  net: Net,
  format: (typeof NET_FORMATS)[number],
  { output, hooks }: Context,
): Promise<Result> {
  const pieces =
    format === 'tina' ? [writeTina(net, hooks)] : (format === 'pnml' ? pnmlPieces : netJsonPieces)(net);
  await writeText(output, pieces, hooks.signal);
  return {};
}

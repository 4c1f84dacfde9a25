import { pnmlPieces } from '../formats/pnml/write.js';
import { writeTina, type Net } from '../index.js';
import { netJsonPieces } from '../net/net.js';
import { writeText } from '../sinks/files/outputs.js';
import type { Terminal } from './terminal.js';

export const NET_FORMATS = ['json', 'pnml', 'tina'] as const;

export function writeNet(
  net: Net,
  format: (typeof NET_FORMATS)[number],
  { output, hooks }: Terminal,
): Promise<void> {
  const pieces =
    format === 'tina' ? [writeTina(net, hooks)] : (format === 'pnml' ? pnmlPieces : netJsonPieces)(net);
  return writeText(output, pieces, hooks.signal);
}

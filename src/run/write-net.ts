import type { Warn } from '../base/errors.js';
import { pnmlPieces } from '../formats/pnml/write.js';
import { tinaText } from '../formats/text/write-tina.js';
import { netDocument, type LooseNet, type Net } from '../net/net.js';
import { normalizeNet } from '../net/normalize.js';

/** A net that lacks nothing, and has no intervals to check, is written as it is, with its arcs in their order. */
function completed(net: LooseNet): Net {
  const isWhole =
    net.id !== undefined &&
    net.places.every(({ tokens }) => tokens !== undefined) &&
    net.transitions.every(
      ({ inputs, outputs, inhibitors = [], reads = [], wait, duration }) =>
        (wait ?? duration) === undefined &&
        inputs &&
        outputs &&
        [inputs, outputs, inhibitors, reads].flat().every(({ weight }) => weight !== undefined),
    );
  return isWhole ? (net as Net) : normalizeNet(net, { file: 'the net' });
}

/** The net as one line of JSON. */
export function writeNetJson(net: LooseNet): string {
  return `${JSON.stringify(netDocument(completed(net)))}\n`;
}

export function writePnml(net: LooseNet): string {
  return [...pnmlPieces(completed(net))].join('');
}

export function writeTina(net: LooseNet, options: { onWarning?: Warn } = {}): string {
  return tinaText(completed(net), options);
}

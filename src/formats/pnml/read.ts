import { basename } from 'node:path';
import { netTooLarge } from '../../base/budget.js';
import { withPauses } from '../../base/pauses.js';
import type { Net } from '../../net/net.js';
import { assemble, type AssemblyOptions } from './assemble.js';
import { chooseNet } from './choose.js';
import { DocumentReader } from './document.js';
import { readXml } from './xml.js';

export async function readPnml(
  text: AsyncIterable<string>,
  options: AssemblyOptions & { net?: string; mostElements: number },
): Promise<Net> {
  const { file, warn } = options;
  const reader = new DocumentReader(file, options.mostElements);
  await readXml(text, file, reader);
  if (reader.elements > options.mostElements) throw netTooLarge(file, reader.elements);
  const draft = chooseNet(reader.draft, options.net, file, warn);
  draft.id ||= /\.\w+$/.test(file) ? basename(file).split('.')[0] : 'net';
  return withPauses(assemble(draft, options), options.signal);
}

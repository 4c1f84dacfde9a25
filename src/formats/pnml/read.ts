import { basename } from 'node:path';
import type { Net } from '../../net/net.js';
import { assemble, type AssemblyOptions } from './assemble.js';
import { chooseNet } from './choose.js';
import { DocumentReader } from './document.js';
import { readXml } from './xml.js';

export async function readPnml(
  text: AsyncIterable<string>,
  options: AssemblyOptions & { net?: string },
): Promise<Net> {
  const { file, warn } = options;
  const reader = new DocumentReader(file);
  await readXml(text, file, reader);
  const draft = chooseNet(reader.draft, options.net, file, warn);
  draft.id ||= /\.\w+$/.test(file) ? basename(file).split('.')[0] : 'net';
  return assemble(draft, options);
}

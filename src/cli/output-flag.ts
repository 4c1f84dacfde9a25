import { text, type Flags } from './flags.js';

export const OUTPUT_FLAG = {
  output: {
    ...text('write to this file; its extension chooses among formats, and .gz compresses'),
    alias: 'o',
  },
};

const FORMATS_OF_EXTENSIONS: Record<string, string> = { gv: 'dot', xml: 'pnml', net: 'tina', tex: 'tikz' };

export function formatOfName(file: string | undefined): string {
  const extension = /\.(\w+)$/.exec(file?.replace(/\.gz$/i, '') ?? '')?.[1].toLowerCase() ?? '';
  return Object.hasOwn(FORMATS_OF_EXTENSIONS, extension) ? FORMATS_OF_EXTENSIONS[extension] : extension;
}

/** The flags that the name of the output stands for, where they are not given. */
export function impliedBy(file: string | undefined, flags: Flags): { format?: string; json?: true } {
  const format = formatOfName(file);
  return {
    ...(flags.format?.choices?.includes(format) && { format }),
    ...(flags.json && format === 'json' && { json: true }),
  };
}

import { badUsage } from '../base/errors.js';
import type { Command } from './command.js';
import { text } from './flags.js';

export const OUTPUT_FLAG = {
  output: {
    ...text('write to this file; its extension chooses among formats, and .gz compresses'),
    alias: 'o',
  },
};

/** The formats that an extension stands for, the likeliest first. Any other extension may hold anything. */
const FORMATS_OF_EXTENSIONS = new Map<string, string[]>([
  ...['dot', 'svg', 'st', 'csv', 'aut', 'chomp', 'html', 'pnml'].map((name): [string, string[]] => [
    name,
    [name],
  ]),
  ['gv', ['dot']],
  ['htm', ['html']],
  ['tex', ['tikz']],
  ['tikz', ['tikz']],
  ['xml', ['pnml', 'svg']],
  ['net', ['tina']],
  ['tina', ['tina']],
  ['json', ['json', 'jsonl']],
  ['jsonl', ['jsonl', 'json']],
]);

const PICTURE =
  'Write .svg and convert that, as with rsvg-convert; "hdaflow draw --standalone" writes .tex for pdflatex';

/** What hdaflow never writes, and what to do instead. */
const FOREIGN: [extension: RegExp, advice: string][] = [
  [/^(pdf|png|jpe?g|gif|webp|bmp|tiff?|e?ps|svgz)$/, PICTURE],
  [/^(zip|xz|bz2|zst|7z|tar|tgz)$/, 'A name that ends in .gz is compressed'],
  [/^(xlsx?|ods|tsv)$/, 'Write .csv, which spreadsheets open'],
  [/^(lola|apt|pnpro|ndr)$/, '"hdaflow parse" writes nets as .pnml, .net or .json'],
];

function extensionOf(file: string): string {
  return /\.(\w+)$/.exec(file.replace(/\.gz$/i, ''))?.[1].toLowerCase() ?? '';
}

/** Refuses a name that promises a format which hdaflow has not. */
export function checkOutputName(file: string): void {
  const extension = extensionOf(file);
  const [, advice] = FOREIGN.find(([pattern]) => pattern.test(extension)) ?? [];
  if (advice) throw badUsage(`cannot write ${file}, since hdaflow has no .${extension} format. ${advice}`);
}

/** Which of some formats an output is named for, if its name says anything. It must not name any other. */
export function formatNamedBy(output: unknown, formats: readonly string[]): string | undefined {
  const named = typeof output === 'string' ? FORMATS_OF_EXTENSIONS.get(extensionOf(output)) : undefined;
  const format = named?.find((candidate) => formats.includes(candidate));
  if (named === undefined || format !== undefined) return format;
  throw badUsage(
    `${output as string} is named for the format ${named[0]}, but this writes ${formats.join(' or ')}. Give it another extension, or see "hdaflow --help" for the command that writes ${named[0]}`,
  );
}

/** The flags that the name of the output stands for. With `--format`, that alone decides. */
export function flagsImpliedBy(
  file: string | undefined,
  { flags, writes = [] }: Command,
  values: object,
): { format?: string; json?: true } {
  if (file !== undefined) checkOutputName(file);
  const format = 'format' in values ? undefined : formatNamedBy(file, writes);
  return {
    ...(format && flags.format?.choices?.includes(format) && { format }),
    ...(flags.json && format === 'json' && { json: true }),
  };
}

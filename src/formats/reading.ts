import { basename } from 'node:path';
import { badInput, badUsage, quote, type Location, type Warn } from '../base/errors.js';

/** What every reader of nets is given besides its text. */
export interface Reading {
  file: string;
  warn: Warn;
  signal?: AbortSignal;
  /** Which net of a file that has several. */
  net?: string;
  inhibitorWeight?: number;
  /** Values for GreatSPN's templates. */
  params: ReadonlyMap<string, number>;
  /** Whether the initial marking is going to be replaced, so that nothing may be concluded from it. */
  isRemarked: boolean;
  /** Whether time counts, so that what cannot be honoured of it must be refused. */
  isTimed: boolean;
  /** The nodes and arcs that the memory can hold. */
  mostElements: number;
}

/** The id of a net that states none. */
export function defaultId(file: string): string {
  return /\.\w+$/.test(file) ? basename(file).split('.')[0] : 'net';
}

export function refuseParams({ file, params }: Reading): void {
  if (params.size > 0)
    throw badUsage(`--param sets the templates of a GreatSPN project, and ${file} is none. Drop it`);
}

/** Refuses the options that mean nothing for a format with one net and no templates. */
export function checkSingleNet(id: string, format: string, reading: Reading): void {
  const { file, net } = reading;
  refuseParams(reading);
  refuseInhibitorWeight(format, reading);
  if (net !== undefined && net !== id)
    throw badInput({ file }, `there is no net ${quote(net)}, only ${quote(id)}. Drop --net`);
}

export function refuseInhibitorWeight(format: string, { file, inhibitorWeight }: Reading): void {
  if (inhibitorWeight !== undefined)
    throw badUsage(
      `--inhibitor-weight applies to PNML, and ${file} is ${format}. Give it to the command that reads the PNML, or drop it`,
    );
}

export const UNTIMED = 'time and priorities are ignored, so the result may show behaviour that they rule out';
export const INTERVALS_IGNORED = `${UNTIMED}. Add --time to heed the intervals`;

/** Under time, refuses what a file has and hdaflow does not. */
export function refuseIfTimed({ isTimed }: Reading, where: Location, what: string): void {
  if (isTimed)
    throw badInput(where, `--time cannot honour ${what}. Remove them from the file, or drop the flag`);
}

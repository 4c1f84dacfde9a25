import { codeOf } from '../base/errors.js';
import { HdaflowError, type Checked, type ErrorCode, type Stop } from '../index.js';

/** What a command has to say, of its whole work or of one input. */
export interface Result {
  /** For the output, unless the library has written that. */
  text?: string | Iterable<string>;
  stop?: Stop;
  /** Whether the answer is no: two nets differ, a formula is false, or a run is not possible. */
  isNegative?: boolean;
  /** What is left open or undone, where no limit is the cause. */
  open?: string;
  error?: unknown;
  /** Which of several inputs it is about. */
  input?: string;
}

/** How a run that has stopped can be continued. */
export interface Continuation {
  command: string;
  /** `resume` drops the limits, but the same command would stop at the same cell. */
  keepsLimits: boolean;
  /** A run that stops while it reads its input has made no store yet. */
  isStored(): boolean;
}

export const FAILURE = 1;
const [COMPLETE, REFUSED, INCOMPLETE, NEGATIVE] = [0, 2, 3, 4];
/** Of the codes of several results, the first of these is the command's. */
const PRECEDENCE = [FAILURE, REFUSED, NEGATIVE, INCOMPLETE];
const OUTSIDE_THE_INPUT: ErrorCode[] = ['IO', 'STORE_LOCKED', 'STORE_DAMAGED', 'CLUSTER'];

/** Whether an error is the fault of the usage or of one input. */
export function isRefusal(error: unknown): boolean {
  return error instanceof HdaflowError && !OUTSIDE_THE_INPUT.includes(error.code);
}

/** A reader that closes its pipe has had enough, which is no failure. */
export function resultOfError(error: unknown, isInterrupted: boolean): Result {
  if (codeOf(error) === 'EPIPE') return {};
  return isInterrupted && !(error instanceof HdaflowError)
    ? { stop: { reason: 'interrupted', message: 'interrupted' } }
    : { error };
}

export function resultOfCheck({ stop, answers = [], cutOff }: Partial<Checked>): Result {
  if (cutOff) stop = { ...stop!, message: `the output is cut off: ${stop!.message}` };
  const undecided = answers.filter(({ decided }) => !decided);
  const open =
    undecided.length > 0
      ? `${undecided.length} of ${answers.length} formulas undecided: ${undecided[0].reason}`
      : undefined;
  // A path that is left out says so itself.
  return {
    stop: answers.length > 0 && open === undefined && !cutOff ? undefined : stop,
    open,
    isNegative: answers.some(({ value }) => value === false),
  };
}

export function exitCodeOf({ error, isNegative, stop, open }: Result): number {
  if (error !== undefined) return isRefusal(error) ? REFUSED : FAILURE;
  return isNegative ? NEGATIVE : (stop ?? open) ? INCOMPLETE : COMPLETE;
}

export function decisiveAmong(codes: ReadonlySet<number>): number {
  return PRECEDENCE.find((code) => codes.has(code)) ?? COMPLETE;
}

/** What standard error says of a result, if anything. */
export function messageFor(
  { error, stop, open, input }: Result,
  continuation?: Continuation,
): string | undefined {
  if (error instanceof HdaflowError) return error.withFlags;
  if (error !== undefined)
    return `internal error; please report it\n${(error as Error).stack ?? JSON.stringify(error)}`;
  if (stop === undefined) return open;
  return `${input === undefined ? '' : `${input}: `}incomplete: ${stop.message}${advice(stop, continuation)}`;
}

function advice({ reason }: Stop, continuation: Continuation | undefined): string {
  if (!continuation || !['interrupted', 'max-cells', 'timeout'].includes(reason)) return '';
  if (!continuation.isStored()) return '. Nothing is stored yet, so repeat the command';
  const repeats = reason === 'max-cells' && continuation.keepsLimits;
  return `. Continue with: ${repeats ? 'the same command and a higher --max-cells' : continuation.command}`;
}

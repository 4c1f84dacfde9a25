/** What went wrong. The codes are stable; the messages are for people. */
export type ErrorCode =
  | 'BAD_USAGE'
  | 'BAD_INPUT'
  | 'CUT_OFF'
  | 'NOT_A_STORE'
  | 'STORE_MISMATCH'
  | 'STORE_VERSION'
  | 'STORE_LOCKED'
  | 'STORE_DAMAGED'
  | 'IO'
  | 'CLUSTER'
  | 'INCOMPLETE';

/** `--max-dim` as `maxDim`, except in the user's own text and in commands. */
function withOptionNames(message: string): string {
  return message.replace(
    /"(?:[^"\\]|\\.)*"|(?<![^\s(])--(no-)?([a-z][a-z-]*)|\b(the|that) flag/g,
    (text, negation?: string, flag?: string, article?: string) =>
      article
        ? `${article} option`
        : flag
          ? flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()) + (negation ? ': false' : '')
          : text,
  );
}

/** A failure with a cause that the user can act on. Any other exception is a bug. */
export class HdaflowError extends Error {
  override readonly name = 'HdaflowError';

  constructor(
    readonly code: ErrorCode,
    /** The message for the command line. `message` names the library's options in place of the flags. */
    readonly withFlags: string,
    options?: ErrorOptions,
  ) {
    super(withOptionNames(withFlags), options);
  }
}

export interface Location {
  file: string;
  line?: number;
}

export type Warn = (message: string) => void;

export function located({ file, line }: Location, message: string): string {
  return line === undefined ? `${file}: ${message}` : `${file}:${line}: ${message}`;
}

export function badInput(where: Location, message: string): HdaflowError {
  return new HdaflowError('BAD_INPUT', located(where, message));
}

export function badUsage(message: string): HdaflowError {
  return new HdaflowError('BAD_USAGE', message);
}

/** Wraps an error of the operating system or of LevelDB. */
export function ioFailure(what: string, cause: unknown): HdaflowError {
  if (cause instanceof HdaflowError) return cause;
  const detail = messageOf(cause);
  const full = /ENOSPC|EDQUOT|EFBIG|No space left|quota exceeded|File too large/i.test(detail);
  const reason = full
    ? 'no space left: the disk is full or a quota is reached. Make room and run again'
    : detail;
  return new HdaflowError('IO', `${what}: ${reason}`, { cause });
}

/** For quoting in another message, or for passing on to another thread or process. */
export function messageOf(error: unknown): string {
  if (error instanceof HdaflowError) return error.withFlags;
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}

/** A user's text inside a message: on one line, short, and with no control characters. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text);
}

/** A list inside a message, cut short where it would drown the rest. */
export function abridge(items: readonly string[], most = 12): string {
  const rest = items.length - most;
  return items.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

import { parseDecimal } from '../base/decimal.js';
import { badInput, quote, type Location } from '../base/errors.js';
import type { Task } from '../base/task.js';
import type { Names } from '../logic/reading/names.js';
import { unquote } from '../net/marking-text.js';
import type { GivenMove, GivenRun } from './given-run.js';

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
/** A comment, a word, or a quote that is not closed. */
const WORDS = new RegExp(String.raw`#.*|(?:${QUOTED}|[^\s"])+|"`, 'g');
const PARTS = new RegExp(`(?:${QUOTED}|[^,])+|,`, 'g');
const LIKE_A_FILE = /\/|\.(jsonl?|txt|run|gz)$/;

/** In `a@2`, the time is that of the starter. */
function movesOf(text: string, names: Names): GivenMove[] | undefined {
  const at = text.lastIndexOf('@');
  const time = at > 0 ? parseDecimal(text.slice(at + 1)) : undefined;
  const timed = time === undefined ? undefined : untimedMovesOf(text.slice(0, at), names);
  return untimedMovesOf(text, names) ?? timed?.with(0, { ...timed[0], time });
}

/** The moves of `a+`, `a-` or `a`. A name may itself end in a sign, as those of signals do. */
function untimedMovesOf(text: string, names: Names): GivenMove[] | undefined {
  const named = (name: string): Omit<GivenMove, 'kind'> | undefined => {
    const candidates = names.find('transition', unquote(name), false);
    return candidates && { names: [unquote(name)], candidates: [candidates] };
  };
  const signed = /[-+−]$/.test(text) ? named(text.slice(0, -1)) : undefined;
  if (signed) return [{ kind: text.endsWith('+') ? 'starter' : 'terminator', ...signed }];
  const bare = named(text);
  return (
    bare && [
      { kind: 'starter', ...bare },
      { kind: 'terminator', ...bare, isOfFiring: true },
    ]
  );
}

function unknown(text: string, names: Names, where: Location): Error {
  if (text === '"') return badInput(where, 'a double quote is not closed. Close it on the same line');
  if (where.line === undefined && LIKE_A_FILE.test(text))
    return badInput(where, `${quote(text)} is neither a file nor a transition. Check its path`);
  const name = unquote(text.replace(/[-+−]?(@[\d.]+)?$/, ''));
  const advice = names.adviceFor('transition', name, false);
  return badInput(
    where,
    `unknown transition ${quote(name)}. ${advice} A name with a space needs double quotes`,
  );
}

/** Reads text such as `a+ b+ a-,b- c`. Commas join terminators, and elsewhere they only part the moves. */
export function* typedRun(text: string, names: Names, file: string, hasLines: boolean): Task<GivenRun> {
  const moves: GivenMove[] = [];
  let isAfterComma = false;
  for (const [index, line] of text.split(/\r\n?|\n/).entries())
    for (const [word] of line.matchAll(WORDS)) {
      if (word.startsWith('#')) continue;
      for (const part of movesOf(word, names) ? [word] : word.match(PARTS)!) {
        const more = part === ',' ? [] : movesOf(part, names);
        if (!more) throw unknown(part, names, { file, line: hasLines ? index + 1 : undefined });
        const last = moves.at(-1);
        if (
          isAfterComma &&
          more[0]?.kind === 'terminator' &&
          last?.kind === 'terminator' &&
          !last.isOfFiring
        ) {
          last.names.push(...more[0].names);
          last.candidates.push(...more[0].candidates);
          last.time ??= more[0].time;
        } else moves.push(...more);
        isAfterComma = part === ',';
      }
      yield;
    }
  return { moves, where: { file } };
}

import * as z from 'zod/mini';
import { parseCount } from '../base/count.js';
import { STATE_KINDS } from '../logic/formula.js';
import { PATH_GRADES, type Witness } from '../logic/queries.js';
import type { Property } from '../logic/reading/property.js';
import type { Model } from '../semantics/model.js';
import { ending, starting, type Move } from '../semantics/moves.js';
import { number, numbers, parseSaved, refuseNewer, text, toggle } from '../store/saved.js';
import { TECHNIQUES, type Question } from './question.js';

// The part of a checkpoint that belongs to `check`.

const VERSION = 2;

const over = z.optional(z.enum(STATE_KINDS));
const kind = z.enum(['starter', 'terminator']);
const multiset = z.array(z.tuple([number, number]));

const PROPERTY: z.ZodMiniType<Property> = z.object({
  ...{ id: text, text, file: text, line: number, column: number, over },
  linesOfNames: z.optional(z.array(z.tuple([text, number]))),
  isNotCtl: z.optional(z.literal(true)),
});

/** What the last run was asked, for `resume`. */
const REQUEST = {
  properties: z.array(PROPERTY),
  witness: toggle,
  timing: z.optional(toggle),
  fair: z.optional(z.array(text)),
  final: z.optional(z.array(text)),
};

const memories = z.optional(z.array(z.object({ pre: multiset, post: multiset })));
/** The move of one event with no memory is twice its number, and 1 more for its terminator. */
const MOVE = z.union([number, z.object({ kind, events: numbers, memories })]);
const LEG = { moves: z.array(MOVE), loop: z.optional(number), grade: z.enum(PATH_GRADES) };
const SPAN = z.object({ from: number, time: number, is: z.enum(['earliest', 'latest']) });
/** The paths that go on from it are a list. */
const WITNESS = z.object({
  ...LEG,
  group: z.optional(number),
  span: z.optional(SPAN),
  further: z.optional(z.array(z.object(LEG))),
});

const KNOWN = {
  key: text,
  /** A number is its digits. It is absent while it is not known. */
  value: z.optional(z.union([toggle, text, z.null(), numbers])),
  technique: z.enum(TECHNIQUES),
  best: z.optional(number),
  ceiling: z.optional(number),
  spent: number,
};

const CHECK = z.object({
  version: z.literal(VERSION),
  ...REQUEST,
  /** Those of all runs, so that no answer is lost by asking something else in between. */
  questions: z.array(z.object({ ...KNOWN, witness: z.optional(WITNESS) })),
  methods: z.array(z.object({ name: text, over, state: z.unknown(), pages: numbers })),
  pages: numbers,
});

const PATH = z.object({ path: z.array(z.object({ kind, events: z.array(text) })), loop: z.optional(number) });
const VERSION_1 = z.object({
  ...REQUEST,
  inquiries: z.array(z.object({ ...KNOWN, witness: z.optional(PATH) })),
  scans: z.partialRecord(z.enum(STATE_KINDS), z.looseObject({ pages: numbers })),
  pages: numbers,
});

export type SavedCheck = z.infer<typeof CHECK>;

export function savedRequestOf(part: unknown): Pick<SavedCheck, keyof typeof REQUEST> | undefined {
  refuseNewer(part, VERSION, 'answers');
  return parseSaved(z.optional(z.object(REQUEST)), part, 'formulas');
}

export function savedCheckOf(part: unknown, model: Model): SavedCheck {
  if (savedRequestOf(part) === undefined)
    return { version: VERSION, properties: [], witness: false, questions: [], methods: [], pages: [] };
  return (part as { version?: number }).version === 1
    ? fromVersion1(parseSaved(VERSION_1, part, 'answers'), model)
    : parseSaved(CHECK, part, 'answers');
}

/** There, one formula could spoil the value that the diagrams gave for another. So those values are worked out again, and so are the paths in a G-net. */
function fromVersion1({ inquiries, scans, ...rest }: z.infer<typeof VERSION_1>, model: Model): SavedCheck {
  const numberOf = new Map(model.labels.transitions.map((label, event) => [label, event]));
  const numbered = (labels: string[]): number[] => labels.map((label) => numberOf.get(label)!);
  const questions = inquiries.map(({ witness, ...known }) => {
    if (known.technique === 'DECISION_DIAGRAMS') return { ...known, value: undefined };
    if (witness === undefined || model.hasMemory) return known;
    const moves = witness.path.map((step) => ({ ...step, events: numbered(step.events) }));
    return { ...known, witness: { moves, loop: witness.loop, grade: 'short' as const } };
  });
  const methods = STATE_KINDS.flatMap((states) =>
    scans[states] ? { name: 'scan', over: states, state: scans[states], pages: scans[states].pages } : [],
  );
  return { ...rest, version: VERSION, questions, methods };
}

const packed = (move: Move): z.infer<typeof MOVE> =>
  move.events.length > 1 || move.memories
    ? (move as z.infer<typeof MOVE>)
    : 2 * move.events[0] + +(move.kind === 'terminator');

const unpacked = (move: z.infer<typeof MOVE>): Move =>
  typeof move === 'number' ? (move % 2 === 0 ? starting : ending)(move >>> 1) : move;

function packedWitness({ then, ...first }: Witness): z.infer<typeof WITNESS> {
  const { further = [], ...second } = then ? packedWitness(then) : {};
  return {
    ...first,
    moves: first.moves.map(packed),
    further: then && [second as z.infer<typeof WITNESS>, ...further],
  };
}

function unpackedWitness({ further: [second, ...further] = [], ...first }: z.infer<typeof WITNESS>): Witness {
  return {
    ...first,
    moves: first.moves.map(unpacked),
    then: second && unpackedWitness({ ...second, further }),
  };
}

/** Gives a function that tells a question what is saved of it. */
export function restoring(saved: SavedCheck): (question: Question) => void {
  const byKey = new Map(saved.questions.map((each) => [each.key, each]));
  return (question) => {
    if (!byKey.has(question.query.key)) return;
    const {
      value,
      witness,
      technique,
      best = -Infinity,
      ceiling = Infinity,
      spent,
    } = byKey.get(question.query.key)!;
    question.best = Math.max(question.best, best);
    question.ceiling = Math.min(question.ceiling, ceiling);
    question.spent = spent;
    const known =
      typeof value === 'string' && value !== 'unbounded'
        ? (/[.e]/.test(value) ? Number : parseCount)(value)
        : value;
    if (known !== undefined) question.settle(known, technique, witness && unpackedWitness(witness));
  };
}

export function withQuestions(saved: SavedCheck, questions: ReadonlyMap<string, Question>): SavedCheck {
  const now = [...questions].map(([key, { value, witness, technique, best, ceiling, spent }]) => ({
    ...{ key, technique, spent, best: best > -Infinity ? best : undefined },
    ceiling: Number.isFinite(ceiling) ? ceiling : undefined,
    value: typeof value === 'number' || typeof value === 'bigint' ? String(value) : value,
    witness: witness && packedWitness(witness),
  }));
  return { ...saved, questions: [...saved.questions.filter(({ key }) => !questions.has(key)), ...now] };
}

/** Each replaces what the same method has saved before. */
export function withMethods(saved: SavedCheck, fresh: SavedCheck['methods']): SavedCheck {
  const older = saved.methods.filter(
    (old) => !fresh.some(({ name, over }) => name === old.name && over === old.over),
  );
  const methods = [...older, ...fresh];
  return { ...saved, methods, pages: methods.flatMap(({ pages }) => pages) };
}

/** Without what only messages need. */
export function savedProperty({
  id,
  text: formula,
  file,
  line,
  column,
  linesOfNames,
  ...rest
}: Property): Property {
  return {
    id,
    text: formula,
    file,
    line,
    column,
    linesOfNames: linesOfNames && [],
    over: rest.over,
    isNotCtl: rest.isNotCtl,
  };
}

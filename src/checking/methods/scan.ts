import * as z from 'zod/mini';
import type { Progress } from '../../base/progress.js';
import type { Stop } from '../../base/stop.js';
import { ENCODING, StateSpace } from '../../engines/encoding/state-space.js';
import { CURSOR, EXPLORATION, livePages, UNEXPLORED } from '../../engines/explicit/checkpoint.js';
import { walkFor } from '../../engines/explicit/expanders/choose.js';
import { CellReader } from '../../engines/explicit/listing/cell-reader.js';
import { ShardPool } from '../../engines/explicit/parallel/shard-pool.js';
import { countingSpace } from '../../engines/space-of-run.js';
import { GeneralWalk } from '../../engines/successors/general-walk.js';
import { newWalk } from '../../engines/successors/state-walk.js';
import { needsNoEdges } from '../../logic/queries.js';
import { parseSaved } from '../../store/saved.js';
import type { Method, MethodKind, SavedMethod, Setting, Turn } from '../method.js';
import type { Question } from '../question.js';

/** An exploration at rest, and how far its states have been looked at. */
const SAVED_SCAN = z.object({
  encoding: ENCODING,
  exploration: EXPLORATION,
  cursors: z.array(CURSOR),
  states: z.number(),
  /** For each question that has seen all those states, how many of them met its condition. */
  matches: z.array(z.tuple([z.string(), z.number()])),
});

export const scan: MethodKind = {
  name: 'scan',
  engine: 'explicit',
  setup: 8,
  needsMemoryFor: ({ query }) => needsNoEdges(query),
  create: (setting) => new Scan(setting),
};

/** Looks at each state that the explicit engine finds. It keeps no edges, so it goes out of core and can be resumed. */
class Scan implements Method {
  readonly isExhaustive = true;
  readonly progress: Progress = { cells: 0, states: 0, frontier: 0 };
  private failure: Stop | undefined;
  private opened: { space: StateSpace; pool: ShardPool; reader: CellReader } | undefined;
  private watches: { question: Question; matches: number }[] = [];

  constructor(private readonly setting: Setting) {}

  get infinity(): Stop | undefined {
    return this.failure?.reason === 'endless-event' || this.failure?.reason === 'dimension-limit'
      ? this.failure
      : undefined;
  }

  /** A late question has missed the first states. */
  helpsWith({ query, lacks, origin }: Question): boolean {
    return lacks === 'value' && needsNoEdges(query) && origin === 'query';
  }

  failureWith(): Stop | undefined {
    return this.failure;
  }

  async load(questions: Question[]): Promise<void> {
    if (this.setting.saved && questions.length > 0) await this.open(questions);
  }

  async work(questions: Question[], turn: Turn): Promise<void> {
    if (this.opened === undefined) await this.open(questions);
    const { pool, reader } = this.opened!;
    const wanted = new Set(questions);
    this.watches = this.watches.filter(({ question }) => wanted.has(question));
    do {
      if (!pool.rounds.isRestoring && (await reader.hasMore(pool))) this.lookAtSome(reader, turn);
      else if ((this.failure = reader.stop ?? pool.rounds.stop)) return;
      else if (pool.rounds.isFinished) return this.conclude();
      else await pool.rounds.advance();
    } while (!this.failure && !turn.isOver());
  }

  async save(): Promise<SavedMethod | undefined> {
    if (this.opened === undefined || !this.setting.run.isDurable) return undefined;
    const { space, pool, reader } = this.opened;
    const exploration = await pool.save();
    const state: z.infer<typeof SAVED_SCAN> = {
      ...{
        encoding: space.encoding,
        exploration,
        cursors: reader.savedCursors(),
        states: this.progress.states,
      },
      // What a scan has seen of the dead transitions is not kept.
      matches: this.watches
        .filter(({ question }) => question.lacks === 'value' && question.query.kind !== 'dead')
        .map(({ question, matches }) => [question.query.key, matches]),
    };
    return { state, pages: livePages(exploration) };
  }

  async close(): Promise<void> {
    await this.opened?.pool.close();
  }

  /** Takes over what was saved. A question that is new has it look at the stored states again. */
  private async open(questions: Question[]): Promise<void> {
    const { run, over, budget } = this.setting;
    const saved = parseSaved(z.optional(SAVED_SCAN), this.setting.saved?.state, 'scan');
    const { model } = over === 'cells' && !run.model.timing ? run : newWalk(run.model, over).space;
    const space = saved ? new StateSpace(model, saved.encoding) : countingSpace(model, run.options.expander);
    const matches = new Map(saved?.matches);
    const resumed = questions.every(({ query }) => matches.has(query.key)) ? saved : undefined;
    this.watches = questions.map((question) => ({
      question,
      matches: resumed ? matches.get(question.query.key)! : 0,
    }));
    this.progress.states = resumed?.states ?? 0;
    const pool = await ShardPool.open(
      space,
      { pages: run.pages, budget },
      1,
      saved?.exploration ?? UNEXPLORED,
    );
    const reader = new CellReader(
      over === 'cells' || model.timing ? walkFor(space) : new GeneralWalk(space),
      resumed?.cursors,
    );
    this.opened = { space, pool, reader };
    while (pool.rounds.isRestoring && !run.limits.clock.stop) await pool.rounds.advance();
  }

  private lookAtSome(reader: CellReader, turn: Turn): void {
    const [{ cell }, { progress, watches }, { run, over }] = [reader.walk, this, this.setting];
    while (reader.advance()) {
      if (progress.states >= run.limits.maxCells)
        return void (this.failure = run.limits.reached(progress.states));
      // A G-net stores the 1-cells between its markings too.
      if (over === 'cells' || cell.dimension === 0) {
        const count = reader.walk.isRepeat ? 0 : 1;
        progress.states += count;
        for (const watch of watches)
          if (watch.question.value === undefined && watch.question.lookAt(cell, 'EXPLICIT'))
            watch.matches += count;
      }
      reader.pass();
      if (turn.isOver()) return;
    }
  }

  private conclude(): void {
    for (const { question, matches } of this.watches.filter((watch) => watch.question.lacks === 'value')) {
      const { query, best, unseen } = question;
      const values = {
        truth: matches > 0,
        count: matches,
        max: matches > 0 ? best : null,
        dead: unseen?.all,
      };
      question.settle(values[query.kind as keyof typeof values]!, 'EXPLICIT');
    }
  }
}

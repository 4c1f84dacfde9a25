import { abridge, quote } from '../base/errors.js';
import { multiset, negated, type Multiset } from '../net/multiset.js';
import type { Model } from '../semantics/model.js';
import type { Move } from '../semantics/moves.js';
import { deadlockOf, isAbove, isAnyOf, isMarking, totalOf } from './cell-conditions.js';
import { AG, and, atLeast, atMost, EF, junction, not, TRUE, type Formula, type Over } from './formula.js';
import type { Query, Value, Verdict, Witness } from './queries.js';
import type { Invariants } from './simplify.js';
import { constantTerm, ZERO, type Term } from './terms.js';

/** Why a verdict on a whole net is as it is. */
export interface Finding {
  explanation: string;
  /** The one that is not live, or all that are dead. */
  transitions?: string[];
  /** The one that is not safe, not bounded, or stable. */
  place?: string;
  /** For `sound()`. */
  violates?: 'option to complete' | 'proper completion' | 'no dead transitions' | 'boundedness';
}

/** A query whose value may decide a verdict: against it, or for `stable()` in its favour. If none does, the verdict is the opposite. */
export interface Clause {
  query: Query;
  decides(value: Value): boolean;
  /** Set if it only decides sooner what the others would. */
  isShortcut?: boolean;
  /** Set if it is waited for even when another has decided, since it explains more. */
  isAwaited?: boolean;
  /** Set if the finding is read off the witness. */
  needsPath?: boolean;
  /** The path that explains the verdict, if that is not the query's own. */
  path?(witness?: Witness): Witness;
  finding?(value: Value, witness?: Witness): Finding | undefined;
}

/** A place or a transition; in a coloured net, all that one unfolds to. */
interface Node {
  label: string;
  members: number[];
}

const MOST_NAMED = 20;
const NO_MOVES: Witness = { moves: [], grade: 'shortest' };

const isFalse = (value: Value): boolean => value === false;
const tokensIn = ({ members }: Node): Term => ({
  ...ZERO,
  places: multiset(members.map((place) => [place, 1])),
});

/** The clauses of the verdicts on one net. */
export class Verdicts {
  private readonly places: Node[];
  private readonly transitions: Node[];

  constructor(
    private readonly model: Model,
    private readonly invariants: Invariants,
    private readonly over: Over,
  ) {
    const { net, labels, events, rules } = model;
    const nodesOf = (kind: 'places' | 'transitions', all: readonly { id: string }[]): Node[] => {
      const numbers = new Map(all.map(({ id }, number) => [id, number]));
      return (
        net.coloured?.[kind].map(({ id, name, nodes }) => ({
          label: rules.labels === 'id' ? id : (name ?? id),
          members: nodes.map((node) => numbers.get(node)!),
        })) ?? labels[kind].map((label, number) => ({ label, members: [number] }))
      );
    };
    [this.places, this.transitions] = [nodesOf('places', net.places), nodesOf('transitions', events)];
  }

  clausesOf(verdict: Verdict, finals: readonly Multiset[] = []): Clause[] {
    if (verdict === 'sound') return this.sound(finals);
    return [this[verdict]()].flat();
  }

  private get deadlock(): Formula {
    return deadlockOf([...this.model.events.keys()]);
  }

  private always(formula: Formula, finding: Clause['finding']): Clause {
    return {
      query: { kind: 'truth', over: this.over, formula: AG(formula), isExplained: true },
      decides: isFalse,
      finding,
    };
  }

  /** That some group never starts. What the arcs alone show of that decides at once, unless the net is small enough to wait for the whole list. */
  private dead(given: number[][], finding: (dead: number[], isAll: boolean) => Finding): Clause[] {
    const { over, invariants, model } = this;
    const groups = given.map((events) => events.filter((event) => invariants.mayStart(event)));
    const never = [...groups.keys()].filter((group) => groups[group].length === 0);
    const search: Clause = {
      query: { kind: 'dead', over, groups },
      decides: (value) => (value as number[]).length > 0,
      finding: (value) => finding(value as number[], true),
    };
    if (never.length === 0) return [search];
    const query: Query = { kind: 'truth', over, formula: TRUE, isExplained: false };
    const atOnce: Clause = { query, decides: Boolean, finding: () => finding(never, false) };
    return model.isSmall ? [{ ...search, isAwaited: true }, atOnce] : [atOnce];
  }

  private quasilive(): Clause[] {
    const groups = this.transitions.map(({ members }) => members);
    return this.dead(groups, (dead, isAll) => {
      const transitions = dead.map((group) => this.transitions[group].label);
      const list = abridge(transitions.map(quote), MOST_NAMED);
      return { transitions, explanation: `${list} can never start${isAll ? '' : ', and perhaps others'}` };
    });
  }

  private live(): Clause[] {
    const { over, transitions } = this;
    const groups = transitions.map(({ members }) => members);
    const dying = (group: number, where: string): Finding => ({
      transitions: [transitions[group].label],
      explanation: `${quote(transitions[group].label)} can never start ${where}`,
    });
    if (groups.length === 0) return [];
    return [
      {
        query: { kind: 'dying', over, groups },
        decides: Boolean,
        needsPath: true,
        finding: (_, witness) => witness && dying(witness.group!, 'after some path'),
      },
      ...[
        this.always(not(this.deadlock), () => dying(0, 'after a path into a deadlock')),
        ...this.dead(groups, ([first]) => dying(first, 'at all')).map((clause) => ({
          ...clause,
          path: () => NO_MOVES,
        })),
      ].map((clause) => ({ ...clause, isShortcut: true, isAwaited: false })),
    ];
  }

  private safe(): Clause[] {
    const isSafe = this.places.map((place) => atMost(tokensIn(place), constantTerm(1)));
    const finding: Clause['finding'] = (_, witness) => {
      const tokens = witness && new Map(multiset([...this.model.initial, ...this.effectOf(witness.moves)]));
      const place = tokens && this.places.find(({ members }) => sumOver(members, tokens) > 1)!.label;
      return place === undefined ? undefined : { place, explanation: `${quote(place)} can have two tokens` };
    };
    // Two rounds of a cycle that adds tokens put two on some place.
    const twice = (witness?: Witness): Witness => ({
      moves: [...witness!.moves, ...witness!.moves.slice(witness!.loop)],
      grade: 'short',
    });
    return [
      { ...this.always(junction('and', isSafe), finding), needsPath: true },
      { ...this.bounded(), isShortcut: true, path: twice, finding },
    ];
  }

  private stable(): Clause[] {
    const { model, places, over } = this;
    const finding = ({ label }: Node): Finding => ({
      place: label,
      explanation: `${quote(label)} never changes`,
    });
    const initial = new Map(model.initial);
    if (over === 'cells' || model.hasMemory)
      return places.map((place) => {
        const [tokens, atFirst] = [tokensIn(place), sumOver(place.members, initial)];
        const isSame = and(atLeast(tokens, atFirst), atMost(tokens, constantTerm(atFirst)));
        return { ...this.always(isSame, () => finding(place)), decides: Boolean };
      });
    // Between markings, a place changes exactly if a transition fires that has an effect on it.
    const nodeOf = new Map(places.flatMap(({ members }, node) => members.map((place) => [place, node])));
    const changing = places.map((): number[] => []);
    model.events.forEach(({ effect }, event) => {
      for (const [node] of multiset(effect.map(([place, gain]) => [nodeOf.get(place)!, gain])))
        changing[node].push(event);
    });
    return this.dead(changing, ([first]) => finding(places[first])).map((clause) => ({
      ...clause,
      isAwaited: false,
    }));
  }

  private bounded(): Clause {
    const { model, over, invariants } = this;
    const term = { ...totalOf(model.placeCount), dim: 0 };
    if (invariants.upperBound(term) < Infinity) return this.always(TRUE, undefined);
    const finding: Clause['finding'] = (_, witness) => {
      const [[grown]] = this.effectOf(witness!.moves.slice(witness!.loop));
      const place = this.places.find(({ members }) => members.includes(grown))!.label;
      return { place, explanation: `${quote(place)} gains tokens with each round of a cycle` };
    };
    return {
      query: { kind: 'max', over, term, where: TRUE },
      decides: (value) => value === 'unbounded',
      finding,
    };
  }

  private reversible(): Clause {
    const { initial, placeCount } = this.model;
    const finding = { explanation: 'after some path there is no way back to the initial marking' };
    return this.always(EF(isMarking(initial, placeCount)), () => finding);
  }

  private sound(finals: readonly Multiset[]): Clause[] {
    const { placeCount, hasTests, hasMemory } = this.model;
    const [isFinal, isImproper] = [isAnyOf(finals, placeCount), isAnyOf(finals, placeCount, isAbove)];
    const violating = (violates: Finding['violates'], clause: Clause, isShortcut?: boolean): Clause => ({
      ...clause,
      isShortcut,
      finding: (...known) => ({ violates, ...clause.finding!(...known)! }),
    });
    const saying = (explanation: string) => (): Finding => ({ explanation });
    const stuck = saying('after some path no final marking can be reached');
    return [
      violating(
        'proper completion',
        this.always(not(isImproper), saying('a final marking can be reached with tokens left over')),
      ),
      violating('option to complete', this.always(EF(isFinal), stuck)),
      violating('option to complete', this.always(not(and(this.deadlock, not(isFinal))), stuck), true),
      ...this.quasilive().map((clause) => violating('no dead transitions', clause)),
      // What a cycle has added would be left over at the end, unless some arc can notice it.
      ...(hasTests || hasMemory ? [] : [violating('boundedness', this.bounded(), true)]),
    ];
  }

  private effectOf(moves: readonly Move[]): Multiset {
    const gains = new Map<number, number>();
    for (const { kind, events, memories } of moves)
      events.forEach((event, at) => {
        const { pre, post } = memories?.[at] ?? this.model.events[event];
        for (const [place, gain] of kind === 'starter' ? negated(pre) : post)
          gains.set(place, (gains.get(place) ?? 0) + gain);
      });
    return multiset([...gains]);
  }
}

const sumOver = (places: readonly number[], tokens: ReadonlyMap<number, number>): number =>
  places.reduce((sum, place) => sum + (tokens.get(place) ?? 0), 0);

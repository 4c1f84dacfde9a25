import { abridge, badUsage, quote } from '../base/errors.js';
import type { Labelling, Labels } from './labels.js';
import { namesIn } from './names.js';
import type { Net } from './net.js';

export interface ActionOptions {
  /** Actions to take for internal, besides those of invisible transitions: a list, or text such as `a,b`. */
  hide?: string | readonly string[];
}

/** What an observer sees of the transitions of a net, in event order. Several may have one action. */
export interface Actions {
  names: string[];
  isHidden: boolean[];
}

interface LabelledNet {
  net: Net;
  labels: Labels;
  rules: { labels: Labelling };
}

/** The actions of each of some nets. One that is to be hidden must occur in at least one of them. */
export function actionsOf(nets: readonly LabelledNet[], hide: ActionOptions['hide'] = []): Actions[] {
  const own = nets.map(({ net, labels, rules }): Actions => {
    const transitions = labels.documentIndex.map((index) => net.transitions[index]);
    return {
      names: transitions.map(({ id, name, label }) => (rules.labels === 'id' ? id : (label ?? name ?? id))),
      isHidden: transitions.map(({ invisible }) => invisible === true),
    };
  });
  const known = new Set(own.flatMap(({ names }) => names));
  const hidden = new Set(namesIn(hide, known));
  const stranger = [...hidden].find((action) => !known.has(action));
  if (stranger !== undefined)
    throw badUsage(
      `--hide: there is no action ${quote(stranger)}. Choose from ${abridge([...known].map(quote))}`,
    );
  return own.map(({ names, isHidden }) => ({
    names,
    isHidden: names.map((name, event) => isHidden[event] || hidden.has(name)),
  }));
}

/** The distinct names, short ones first, and for each event the position of its own. That is `HIDDEN` if it is not seen. */
export function numberedActions(all: readonly Actions[]): { names: string[]; numbers: Int32Array[] } {
  const names = [...new Set(all.flatMap((each) => each.names))].sort(
    (a, b) => a.length - b.length || (a < b ? -1 : 1),
  );
  const positions = new Map(names.map((name, position) => [name, position]));
  return {
    names,
    numbers: all.map(({ names: own, isHidden }) =>
      Int32Array.from(own, (name, event) => (isHidden[event] ? HIDDEN : positions.get(name)!)),
    ),
  };
}

export const HIDDEN = -1;

export interface CaptionOptions extends ActionOptions {
  /** Whether transitions go by their actions, and not by the labels that tell them apart. */
  actions?: boolean;
}

/** What a figure calls each transition, in event order, and which it shows as hidden. */
export function captionsOf(net: LabelledNet, { actions = false, hide }: CaptionOptions): Actions {
  const [{ names, isHidden }] = actionsOf([net], hide);
  return {
    isHidden,
    names: actions ? names.map((name, event) => (isHidden[event] ? 'τ' : name)) : net.labels.transitions,
  };
}

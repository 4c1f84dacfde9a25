import { badInput, quote, type Location } from '../base/errors.js';
import { NetBuilder } from './builder.js';
import { withFinalMarkings, type FinalTokens } from './final-markings.js';
import { FAIRNESS, withIgnored, type LooseNet, type Net } from './net.js';
import type { Fail } from './place-lookup.js';

/** Checks a net that a program or a person wrote, and returns it in canonical form. */
export function normalizeNet(net: LooseNet, where: Location): Net {
  const builder = new NetBuilder();
  const failAt =
    (kind: string, id: string): Fail =>
    (problem) => {
      throw badInput(where, `${kind} ${quote(id)}: ${problem}`);
    };
  if (
    ![net.places, net.transitions].every(
      (nodes) => Array.isArray(nodes) && nodes.every((node) => typeof node?.id === 'string'),
    )
  )
    throw badInput(where, 'a net needs the lists places and transitions, and each node an id. Add them');
  for (const { tokens = 0, ...place } of net.places) {
    const fail = failAt('place', place.id);
    checkNatural(tokens, fail);
    checkNatural(place.capacity ?? 0, fail);
    if (place.capacity === 0) fail('a capacity is at least 1. Leave it out for a place with no bound');
    builder.addPlace({ ...place, tokens }, fail);
  }
  for (const transition of net.transitions)
    builder.addTransition(transition, failAt('transition', transition.id));
  for (const transition of net.transitions) {
    const { id } = transition;
    const fail = failAt('transition', id);
    if (transition.fair !== undefined && !FAIRNESS.includes(transition.fair))
      fail('its fairness is unknown. Write "weak" or "strong", or leave the field fair out');
    for (const kind of ['inputs', 'outputs', 'inhibitors', 'reads'] as const) {
      for (const { place, weight = 1 } of transition[kind] ?? []) {
        if (typeof weight !== 'string') checkNatural(weight, fail);
        builder.addArc(kind, id, place, weight, fail);
      }
    }
    for (const place of transition.resets ?? []) builder.addReset(id, place, fail);
    for (const { from, to } of transition.transfers ?? []) builder.addTransfer(id, from, to, fail);
  }
  for (const kind of ['place', 'transition'] as const)
    for (const { id, nodes } of net.coloured?.[`${kind}s`] ?? [])
      for (const node of nodes)
        if (builder.kindOf(node) !== kind)
          failAt(
            `coloured ${kind}`,
            id,
          )(`there is no ${kind} ${quote(node)}. Remove it from the list, or drop the field coloured`);
  const built = builder.build(net.id ?? 'net', net.name, (id) => failAt('transition', id));
  const whole = withCheckedFinals(net.coloured ? { ...built, coloured: net.coloured } : built, net, where);
  return withIgnored(whole, (what) => net.ignored?.includes(what));
}

function withCheckedFinals(net: Net, { finalMarkings = [] }: LooseNet, where: Location): Net {
  const fail: Fail = (problem) => {
    throw badInput(where, `finalMarkings: ${problem}`);
  };
  const isMarking = (marking: FinalTokens[]): boolean =>
    Array.isArray(marking) && marking.every((entry) => typeof entry?.place === 'string');
  if (!Array.isArray(finalMarkings) || !finalMarkings.every(isMarking))
    fail('it is no list of markings. Write each as a list of { place, tokens }');
  for (const marking of finalMarkings) for (const { tokens } of marking) checkNatural(tokens, fail);
  return withFinalMarkings(net, finalMarkings, () => fail);
}

function checkNatural(value: number, fail: Fail): void {
  if (!Number.isSafeInteger(value) || value < 0) fail(`${value} is not a whole number from 0 to 2^53 - 1`);
}

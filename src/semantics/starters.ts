import { LIMITS } from '../base/limits.js';
import type { NumberedCell } from './cell.js';
import { endlessEvent, tooManyTokens } from './finiteness.js';
import { copiesIn, failedTest, hasRoom } from './inhibitor-arcs.js';
import type { Memory } from './memory.js';
import type { Model } from './model.js';

/** Whether a starter's tests are asked in the free marking, as part of `guardsOf`, and not in `start`. */
export function testsFreeMarking({ definition, hasTests }: Model): boolean {
  return !hasTests || definition.testedIn === 'free marking';
}

/**
 * The starter (m, U) → (m − pre(t), U + t) of Sections 4 and 7, for an event whose guards m passes. It gives the memory of
 * the started event, or nothing if the target is no cell. The k-truncation never asks this of a k-cell.
 * A caller that has the memory already passes it as `known`.
 */
export function start(model: Model, cell: NumberedCell, event: number, known?: Memory): Memory | undefined {
  const { autoconcurrency } = model.rules;
  if (!autoconcurrency && cell.events.subarray(0, cell.dimension).includes(event)) return undefined;
  const rule = model.events[event];
  const memory = known ?? (rule.weights ? rule.weights.evaluate(cell.marking.tokens) : rule);
  if (memory === undefined || (model.hasCapacities && !hasRoom(model, cell, memory))) return undefined;
  // A starter only takes free tokens, so an inhibitor arc that held in the free marking still does.
  if (!testsFreeMarking(model)) {
    const conclist = copiesIn(model, cell);
    const running = conclist.find((copies) => copies.event === rule);
    if (running) running.after++;
    else conclist.push({ event: rule, before: 0, after: 1 });
    if (failedTest(model.definition, cell.marking.tokens, conclist)) return undefined;
  }
  for (const [place, tokens] of memory.post) if (tokens > LIMITS.tokens) throw tooManyTokens(model, place);
  if (model.hasMemory && memory.pre.length === 0 && autoconcurrency && model.maxDim === Infinity) {
    if (memory.post.every(([place]) => model.capacity[place] === Infinity)) throw endlessEvent(model, event);
  }
  return memory;
}

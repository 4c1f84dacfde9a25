import { clockOf, stopBehind } from '../../base/clock.js';
import { badInput, badUsage } from '../../base/errors.js';
import type { Stop } from '../../base/stop.js';
import { noteOrigin } from '../../cells/origin.js';
import { outcomeOf, type Emit } from '../../cells/packet.js';
import { checkOptions, type ExploreOptions } from '../../engines/options.js';
import type { Net } from '../../net/net.js';
import { resolveRules, RULE_NAMES, ruleConflict, unusualRules, type Rules } from '../../semantics/options.js';
import { definedIn } from '../options.js';
import type { CellsInput, Input, NetInput } from './input.js';
import { withStoreOf } from './open-input.js';

/** A stream is already explored, so rules that differ from its header's are refused rather than ignored. */
export function checkStreamOptions({ file, header, part }: CellsInput, options: ExploreOptions): void {
  checkOptions(options);
  if (options.engine === 'symbolic')
    throw badUsage(`the symbolic engine takes nets, and ${file} is a cell stream. Give the net instead`);
  if (part !== undefined)
    throw badInput({ file }, 'this is one part of a cluster run. Join all parts with "hdaflow merge" first');
  const given = RULE_NAMES.filter((rule) => rule !== 'maxDim' && options[rule] !== undefined);
  const beyond = (options.maxDim ?? 0) > (header.rules.maxDim ?? Infinity);
  const conflict = ruleConflict(header.rules, options, beyond ? ['maxDim'] : given);
  if (conflict)
    throw badUsage(
      `${file} is a cell stream made with ${conflict}. Give that flag to the command that explores the net`,
    );
  if (options.store !== undefined)
    throw badUsage(`--store keeps an exploration, and ${file} is a cell stream. Give the net instead`);
}

/** The rules that someone must have asked for. */
function chosenRules(net: Net, rules: Partial<Rules>): Partial<Rules> {
  const { semantics } = rules;
  return {
    ...unusualRules(rules),
    ...(semantics !== resolveRules(net, { time: rules.time }).semantics && { semantics }),
  };
}

/** The net of an input, and the options with the rules that a store or a stream brings. A stream must hold its whole automaton. */
export async function wholeNetOf<O extends ExploreOptions>(input: Input, options: O): Promise<[NetInput, O]> {
  if (input.kind === 'net')
    return [
      input,
      withStoreOf(
        { ...input, storeRules: input.storeRules && chosenRules(input.net, input.storeRules) },
        options,
      ),
    ];
  if (input.isStandIn) options.signal!.throwIfAborted();
  checkStreamOptions(input, options);
  const { file, header } = input;
  const { net, rules } = header;
  let isWhole = !header.filtered && !header.symmetric && !header.sample;
  for await (const item of input.items(true))
    if (item.type === 'end') isWhole &&= item.outcome.complete && !item.outcome.filtered;
  if (!isWhole)
    throw badUsage(
      `${file} is a cell stream that is not the whole automaton of its net, so its answers would not be the net's. Give the net instead`,
    );
  return [
    { kind: 'net', file, net },
    { ...chosenRules(net, rules), ...definedIn(options) },
  ];
}

/** Hands on the items of a stream until its end, the clock or a stage says stop. */
export async function emitStream(
  input: CellsInput,
  recycled: boolean,
  options: ExploreOptions,
  emit: Emit,
): Promise<void> {
  const { header } = input;
  const clock = clockOf(options);
  let stop: Stop | undefined;
  noteOrigin(header.net, { signal: options.signal });
  try {
    for await (const item of input.items(recycled)) {
      await emit(item);
      if (item.type === 'cells' && (stop = clock.stop)) break;
    }
  } catch (error) {
    stop = stopBehind(error, options.signal);
  }
  if (stop) await emit({ type: 'end', outcome: outcomeOf(stop) });
}

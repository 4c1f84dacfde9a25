import { abridge, located } from '../../base/errors.js';
import { withPauses } from '../../base/pauses.js';
import { hasIntervals, withIgnored, type Net } from '../../net/net.js';
import { defaultId, INTERVALS_IGNORED, refuseIfTimed, UNTIMED, type Reading } from '../reading.js';
import { assemble } from './assemble.js';
import { chooseNets, hasComponents, joinComponents } from './choose.js';
import type { DocumentDraft, NetDraft } from './draft.js';

/** The net of a PNML document that has been read to its end. */
export async function netOfDocument(document: DocumentDraft, reading: Reading): Promise<Net> {
  const { file, signal } = reading;
  const drafts = chooseNets(document, reading);
  for (const { arcs } of drafts) arcs.close();
  const draft = hasComponents(document) ? joinComponents(drafts, document.shared) : drafts[0];
  draft.id ||= defaultId(file);
  draft.isMarkedColoured = document.isMarkedColoured;
  const net = await withPauses(await builderOf(draft, document, reading), signal);
  const { timed: time, isStochastic, ranks, guarded: guards } = draft;
  const unhonoured = time ?? (isStochastic ? 'stochastic delays' : ranks.size > 1 && 'priorities');
  if (unhonoured) refuseIfTimed(reading, { file }, unhonoured);
  warnOfIgnored(draft, reading, !reading.isTimed && net.transitions.some(hasIntervals));
  return withIgnored(net, (what) => ({ time, priorities: ranks.size > 1, guards })[what]);
}

async function builderOf(
  draft: NetDraft,
  document: DocumentDraft,
  reading: Reading,
): Promise<Generator<void, Net>> {
  if (draft.isHighLevel) {
    const { makePlain, symmetricNetOf } = await import('../coloured/symmetric-net.js');
    const net = symmetricNetOf(draft, [...document.declarations, ...draft.declarations], reading);
    if (net.isColoured) return (await import('../coloured/unfold.js')).unfold(draft, net, reading);
    makePlain(net);
  }
  return assemble(draft, reading);
}

function warnOfIgnored(
  { guarded, timed, ranks, ignored }: NetDraft,
  { file, warn }: Reading,
  ignoresIntervals: boolean,
): void {
  if (guarded)
    warn(
      located(
        { file, line: guarded },
        'guards are ignored, so the result may show behaviour that they rule out',
      ),
    );
  if (timed || ranks.size > 1) warn(located({ file }, UNTIMED));
  else if (ignoresIntervals) warn(located({ file }, INTERVALS_IGNORED));
  const [line] = ignored.values();
  if (line)
    warn(
      located({ file, line }, `ignoring ${abridge([...ignored.keys()])}, which hdaflow does not interpret`),
    );
}

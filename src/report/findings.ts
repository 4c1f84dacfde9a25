import { verdictsText } from '../analysis/net-verdicts.js';
import { grouped } from '../base/count.js';
import { abridge } from '../base/errors.js';
import { concurrencyPicture } from '../pictures/concurrency-picture.js';
import { markup, type Markup } from '../pictures/markup.js';
import { figureOf } from './figure.js';
import type { ReportedNet } from './reported-net.js';

const MOST_NAMES = 200;
const MOST_STEPS = 1000;

type Deadlock = NonNullable<ReportedNet['deadlock']>;

function deadlockMarkup(deadlock: Deadlock): Markup {
  if (deadlock.status !== 'reachable')
    return markup`<p>${deadlock.status === 'unreachable' ? 'None is reachable.' : 'Unknown: the search was cut short.'}</p>`;
  const { path, shortest } = deadlock;
  if (path.length === 0) return markup`<p>The initial cell is one.</p>`;
  const firesAt = (at: number): boolean =>
    path[at]?.kind === 'starter' &&
    path[at + 1]?.kind === 'terminator' &&
    path[at].events.join() === path[at + 1].events.join();
  const steps = path.flatMap(({ kind, events }, at) =>
    firesAt(at - 1)
      ? []
      : events.map((event) => event + (firesAt(at) ? '' : kind === 'starter' ? '+' : '−')).join(' '),
  );
  const tokens = Object.entries(path.at(-1)!.marking).map(([place, count]) =>
    count === 1 ? place : `${count}·${place}`,
  );
  return markup`<p>${shortest === false ? 'This path, perhaps not the shortest,' : 'This shortest path'} has ${grouped(path.length)} starters and terminators. A bare name starts and ends at once.</p>
<ol class="path">${steps.slice(0, MOST_STEPS).map((step) => markup`<li>${step}</li>`)}</ol>${steps.length > MOST_STEPS && markup`<p class="note">${grouped(steps.length - MOST_STEPS)} more follow. “hdaflow analyze” gives them all.</p>`}
<p>It ends with ${tokens.length > 0 ? `tokens on ${abridge(tokens, MOST_NAMES)}` : 'no token left'}.</p>`;
}

/** What runs together, what never runs, and how the net gets stuck. Nothing, for a net that was not examined. */
export function findingsMarkup(
  { header, concurrency, deadTransitions, deadlock, ends, captions }: ReportedNet,
  name: string | undefined,
): Markup | false {
  if (deadlock === undefined) return false;
  const of = name !== undefined && markup` <small>${name}</small>`;
  const dead = deadTransitions
    ? abridge(deadTransitions, MOST_NAMES) || 'None: each starts in some cell'
    : 'Unknown: the search was cut short';
  const picture = concurrency && concurrencyPicture(concurrency, header, captions);
  const matrix = concurrency
    ? picture &&
      figureOf(
        picture,
        'matrix',
        'Transitions with equal rows may share one, and columns are in the order of the rows. The diagonal is autoconcurrency.',
      )
    : markup`<p class="note">Left out: no decision diagram has found it soon. “hdaflow draw --what concurrency” keeps at it.</p>`;
  return markup`<div class="findings"><h2>What runs together${of}</h2>${matrix}
<h2>Dead transitions${of}</h2><p>${dead}.</p>
<h2>Deadlock${of}</h2>${deadlockMarkup(deadlock)}${
    ends?.properEnd &&
    markup`
<h2>Proper end${of}</h2>${deadlockMarkup(ends.properEnd)}
<h2>Stuck short of a final marking${of}</h2>${deadlockMarkup(ends.stuck!)}`
  }${
    ends &&
    markup`
<h2>The whole net${of}</h2><p>Over its markings: ${verdictsText(ends)}.</p>`
  }</div>\n`;
}

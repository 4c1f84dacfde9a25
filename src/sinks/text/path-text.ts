import type { Tokens } from '../../cells/cell.js';
import type { PathStep } from '../../cells/paths.js';
import { word } from '../st.js';

function tokensText(tokens: Tokens): string {
  const terms = Object.entries(tokens).map(([place, count]) => `${count === 1 ? '' : count}${word(place)}`);
  return terms.join(' + ') || '0';
}

function edgeText({ kind, events }: PathStep): string {
  return events.map((event) => word(event) + (kind === 'starter' ? '+' : '-')).join(', ');
}

function cellText({ marking, conclist, memory }: PathStep): string {
  const running = conclist.map((event, at) =>
    memory ? `${word(event)}{${tokensText(memory[at].pre)} -> ${tokensText(memory[at].post)}}` : word(event),
  );
  return `(${tokensText(marking)}, [${running.join(', ')}])`;
}

/** For people: a line for each edge, with the cell that it leads to. Its first `loop` edges lead to a cycle. */
export function* pathLines(path: readonly PathStep[], loop?: number): Generator<string> {
  const width = path.reduce((most, step) => Math.max(most, edgeText(step).length), 0);
  for (const [at, step] of path.entries()) {
    if (at === loop) yield '  and then for ever:\n';
    yield `    ${edgeText(step).padEnd(width)}  ${cellText(step)}\n`;
  }
}

import { wordsOf } from '../checking/answer-writer.js';
import { markup, type Markup } from '../pictures/markup.js';
import { runPicture } from '../pictures/run-picture.js';
import { figureOf } from './figure.js';
import type { ReportedNet, ReportedVerdict } from './reported-net.js';

/** `explorer` is the number of the one that has this net's cells, if any has. */
function verdictMarkup(
  { answer, witness }: ReportedVerdict,
  index: number,
  explorer: number | undefined,
): Markup {
  const { verdict, scope, notes } = wordsOf(answer);
  const kind = !answer.decided ? 'undecided' : typeof answer.value === 'boolean' ? verdict : 'number';
  const hasMoves = witness !== undefined && witness.run.moves.length > 0;
  const lines = [
    ...notes,
    ...(witness?.notes ?? []),
    ...(witness && !hasMoves ? ['The initial cell shows it.'] : []),
  ];
  const stepping =
    hasMoves &&
    explorer !== undefined &&
    markup`<button class="follow" data-explorer="${explorer}" data-witness="${index}">Step along this witness</button>`;
  return markup`<li class="verdict"><p>${answer.id}: <code>${answer.formula}</code> is <b class="is-${kind}">${verdict}</b> <small>${scope}</small></p>${lines.map((line) => markup`<p class="note">${line}</p>`)}${hasMoves && figureOf(runPicture(witness.run), 'witness')}${stepping}</li>\n`;
}

export function verdictsMarkup(
  { verdicts }: ReportedNet,
  name: string | undefined,
  explorer: number | undefined,
): Markup | false {
  return (
    verdicts.length > 0 &&
    markup`<h2>Formulas${name !== undefined && markup` <small>${name}</small>`}</h2><ul class="verdicts">${verdicts.map((verdict, index) => verdictMarkup(verdict, index, explorer))}</ul>\n`
  );
}

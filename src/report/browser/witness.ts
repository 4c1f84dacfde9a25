import type { WitnessData } from '../page-data.js';
import { button, element, refill } from './elements.js';

/** Steps along a witness, and lights up the bars of the events that run. */
export class WitnessSteps {
  readonly root = element('div', 'steps');
  private bars: SVGElement[] = [];

  constructor(private readonly show: (cell: number) => void) {}

  begin(witness: WitnessData, verdict: Element): void {
    this.end();
    this.bars = [...verdict.querySelectorAll<SVGElement>('[data-moves]')];
    this.goTo(witness, 0);
    this.root.querySelector<HTMLElement>('button:enabled')?.focus();
  }

  end(): void {
    for (const bar of this.bars) bar.classList.remove('running');
    this.root.replaceChildren();
  }

  private goTo(witness: WitnessData, done: number): void {
    const { id, cells, loop } = witness;
    const moves = cells.length - 1;
    const next = done < moves ? done + 1 : loop === undefined ? undefined : loop + 1;
    this.show(cells[done]);
    for (const bar of this.bars) {
      const [from, to] = bar.dataset.moves!.split(',').map(Number);
      bar.classList.toggle('running', from < done && done <= to);
    }
    const where = `Witness ${id}: move ${done} of ${moves}${done > (loop ?? moves) ? ', in the cycle' : ''}`;
    refill(
      this.root,
      element('p', '', where),
      button('Previous', done > 0 ? (): void => this.goTo(witness, done - 1) : undefined),
      button('Next', next === undefined ? undefined : (): void => this.goTo(witness, next)),
    );
  }
}

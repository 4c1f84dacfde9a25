import type { CellData, ExplorerData, Link } from '../page-data.js';
import { button, element, refill } from './elements.js';
import { showOnNet } from './tokens.js';
import { WitnessSteps } from './witness.js';

/** Ties together a net, its automaton and the panel that describes the chosen cell. */
export class Explorer {
  private trail: number[] = [];
  private readonly chooser: HTMLSelectElement;
  private readonly details = element('div', '');
  private readonly steps = new WitnessSteps((cell) => this.show(cell));

  constructor(
    private readonly root: HTMLElement,
    private readonly data: ExplorerData,
  ) {
    this.chooser = element('select', '', ...data.cells.map(({ text }) => new Option(text)));
    this.chooser.ariaLabel = 'cell';
    this.chooser.onchange = (): void => this.go(this.chooser.selectedIndex);
    root.querySelector('.panel')!.append(this.steps.root, this.chooser, this.details);
    for (const shape of root.querySelectorAll<SVGElement>('[data-cell]'))
      shape.onclick = (event): void => this.go(this.cellUnder(event, shape));
  }

  follow(witness: number, verdict: Element): void {
    this.trail = [];
    this.root.scrollIntoView();
    this.steps.begin(this.data.witnesses[witness], verdict);
  }

  restart(): void {
    this.trail = [];
    this.go(this.data.initial);
  }

  /** Cells may lie on one another. A click on the chosen one takes the next below it. */
  private cellUnder({ clientX, clientY }: MouseEvent, top: SVGElement): number {
    const shapes = document
      .elementsFromPoint(clientX, clientY)
      .map((each) => each.closest<SVGElement>('[data-cell]'));
    // Each vertex and side is the face of some squares, and must not make way for them.
    const alike = [top, ...shapes].filter((shape) => shape?.classList[1] === top.classList[1]);
    const stack = [...new Set(alike.flatMap((shape) => (shape ? Number(shape.dataset.cell) : [])))];
    return stack[(stack.indexOf(this.trail.at(-1)!) + 1) % stack.length];
  }

  private go(number: number): void {
    this.steps.end();
    this.show(number);
  }

  private show(number: number): void {
    const { cells } = this.data;
    showOnNet(this.root.querySelector('.net')!, cells[number], cells[this.trail.at(-1) ?? -1]);
    this.trail.push(number);
    this.chooser.selectedIndex = number;
    const faces = this.facesOf(number);
    for (const shape of this.root.querySelectorAll<SVGElement>('.cell')) {
      const drawn = Number(shape.dataset.cell);
      shape.classList.toggle('chosen', drawn === number);
      shape.classList.toggle('face', drawn !== number && faces.has(drawn));
    }
    this.describe(cells[number]);
  }

  private facesOf(number: number): Set<number> {
    const faces = new Set([number]);
    for (const face of faces) {
      const { lowerFaces, terminators } = this.data.cells[face];
      for (const { cell } of [...lowerFaces, ...terminators]) if (cell !== undefined) faces.add(cell);
    }
    return faces;
  }

  private describe(cell: CellData): void {
    const { marking, conclist, dimension, starters, terminators, lowerFaces, missing } = cell;
    const entry = (caption: string, className: string, content: (Node | string)[]): Node[] =>
      content.length === 0 ? [] : [element('dt', '', caption), element('dd', className, ...content)];
    const links = (all: Link[]): Node[] =>
      all.map(({ label, cell }) =>
        cell === undefined
          ? button(label, undefined, 'unexplored')
          : button(label, () => this.go(cell), this.data.cells[cell].text),
      );
    const back = (): void => this.go(this.trail.splice(-2)[0]);
    refill(
      this.details,
      element(
        'dl',
        '',
        ...entry('Marking', 'marking', [marking]),
        ...entry(`Conclist (dimension ${dimension})`, 'conclist', [conclist]),
        ...entry(
          'Starters',
          'starters',
          dimension === 0 && starters.length === 0 ? ['none: a deadlock'] : links(starters),
        ),
        ...entry('Terminators, to the upper faces', 'terminators', links(terminators)),
        ...entry('Lower faces', 'lower', links(lowerFaces)),
        ...entry('Missing faces', 'absent', missing.length > 0 ? [missing.join('; ')] : []),
      ),
      button('Back', this.trail.length > 1 ? back : undefined),
      button('Restart', () => this.restart()),
    );
  }
}

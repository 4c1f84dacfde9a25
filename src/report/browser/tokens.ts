import type { CellData } from '../page-data.js';

const SVG = 'http://www.w3.org/2000/svg';
const MOST_DOTS = 5;

function svgElement(name: string, attributes: Record<string, number | string>): SVGElement {
  const element = document.createElementNS(SVG, name);
  for (const [attribute, value] of Object.entries(attributes)) element.setAttribute(attribute, String(value));
  return element;
}

/** Draws a cell on the net: its free tokens in the places, and its running transitions lit. */
export function showOnNet(net: Element, cell: CellData, before?: CellData): void {
  const earlier = new Map(before?.tokens);
  for (const old of net.querySelectorAll('.tokens')) old.remove();
  for (const transition of net.querySelectorAll('.running')) transition.classList.remove('running');
  for (const event of cell.running) net.querySelector(`.t${event}`)?.classList.add('running');
  for (const [place, count] of cell.tokens) {
    const outline = net.querySelector<SVGEllipseElement>(`.p${place} ellipse`);
    if (outline === null) continue;
    const [x, y] = [outline.cx.baseVal.value, outline.cy.baseVal.value];
    const group = svgElement('g', {
      class: before && count > (earlier.get(place) ?? 0) ? 'tokens arrived' : 'tokens',
      'data-count': count,
    });
    if (count > MOST_DOTS) group.appendChild(svgElement('text', { x, y })).textContent = String(count);
    for (let token = 0; token < count && count <= MOST_DOTS; token++) {
      const [angle, radius] = [(2 * Math.PI * token) / count, count === 1 ? 0 : 4 + count];
      group.append(
        svgElement('circle', { cx: x + radius * Math.cos(angle), cy: y + radius * Math.sin(angle), r: 3.8 }),
      );
    }
    outline.after(group);
  }
}

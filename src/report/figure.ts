import { markup, type Markup } from '../pictures/markup.js';
import type { Picture } from '../pictures/picture.js';
import { svgOf } from '../pictures/svg.js';

/** A picture that scrolls where it would otherwise become too small to read. */
export function figureOf(picture: Picture, classes: string, caption?: Markup | string): Markup {
  return markup`<figure class="${classes}"><div class="scroll">${svgOf(picture, false)}</div>${caption && markup`<figcaption>${caption}</figcaption>`}</figure>`;
}

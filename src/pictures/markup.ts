/** Markup that is safe to include as it is. */
export class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | undefined | false | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'string') return content.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
  if (typeof content === 'number') return String(Math.round(10 * content) / 10);
  return content ? content.map(render).join('') : '';
}

/** A template in which every value is text unless it is `Markup`. Numbers are coordinates, and are rounded. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.map((part, index) => part + render(values[index])).join(''));
}

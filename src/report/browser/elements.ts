/** Children that are strings become text, so no name is ever read as markup. */
export function element<K extends keyof HTMLElementTagNameMap>(
  name: K,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const node = Object.assign(document.createElement(name), { className });
  node.append(...children);
  return node;
}

export function button(label: string, action: (() => void) | undefined, title = ''): HTMLButtonElement {
  return Object.assign(element('button', '', label), {
    onclick: action,
    disabled: action === undefined,
    title,
  });
}

/** Replaces what an element holds. The keyboard's focus stays in it, on the button with the same text if there is one. */
export function refill(parent: HTMLElement, ...children: Node[]): void {
  const focused = parent.contains(document.activeElement) ? document.activeElement!.textContent : undefined;
  parent.replaceChildren(...children);
  if (focused === undefined) return;
  const buttons = [...parent.querySelectorAll<HTMLButtonElement>('button:enabled')];
  (buttons.find(({ textContent }) => textContent === focused) ?? buttons[0])?.focus({ preventScroll: true });
}

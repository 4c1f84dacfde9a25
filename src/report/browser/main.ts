import type { PageData } from '../page-data.js';
import { Explorer } from './explorer.js';

const data = JSON.parse(document.getElementById('data')!.textContent) as PageData;

const explorers = Array.from(
  document.querySelectorAll<HTMLElement>('.explorer'),
  (root, index) => new Explorer(root, data.explorers[index]),
);
for (const explorer of explorers) explorer.restart();
for (const button of document.querySelectorAll<HTMLElement>('.follow')) {
  const { explorer, witness } = button.dataset;
  button.onclick = (): void =>
    explorers[Number(explorer)].follow(Number(witness), button.closest('.verdict')!);
}

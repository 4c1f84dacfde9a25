import type { PageData } from '../page-data.js';
import { Explorer } from './explorer.js';

const data = JSON.parse(document.getElementById('data')!.textContent) as PageData;

document
  .querySelectorAll<HTMLElement>('.explorer')
  .forEach((root, index) => new Explorer(root, data.explorers[index]).restart());

import type { PageData } from '../page-data.js';
import { Explorer } from './explorer.js';
import { plotCells } from './plot.js';

const data = JSON.parse(document.getElementById('data')!.textContent) as PageData;

document.getElementById('plot')!.append(plotCells(data.plot));
document
  .querySelectorAll<HTMLElement>('.explorer')
  .forEach((root, index) => new Explorer(root, data.explorers[index]).restart());

import { execFileSync } from 'node:child_process';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { type Family, generate, writePnml } from 'hdaflow';
import { HDAFLOW, scratch } from './measure.js';

/** Files, from paths, folders and names of generated nets such as `kanban:5`. `FILE@p=3,q=1` has that marking. */
export function netFiles(names: string[]): string[] {
  return names.flatMap((name) => {
    const generated = /^([a-z]+):(\d+)$/.exec(name);
    if (generated) {
      const file = join(scratch, `${generated[1]}-${generated[2]}.pnml`);
      writeFileSync(file, writePnml(generate(generated[1] as Family, Number(generated[2]))));
      return [file];
    }
    const [path, marking] = name.split('@');
    if (marking) {
      const file = join(scratch, `${nameOf(path)} with ${marking}.pnml`);
      execFileSync(HDAFLOW[0], [HDAFLOW[1], 'parse', path, '--marking', marking, '-o', file]);
      return [file];
    }
    if (!statSync(name).isDirectory()) return [resolve(name)];
    return readdirSync(name)
      .filter((file) => /\.pnml(\.gz)?$/.test(file))
      .map((file) => resolve(name, file));
  });
}

export const nameOf = (file: string): string => basename(file).replace(/\.pnml(\.gz)?$/, '');

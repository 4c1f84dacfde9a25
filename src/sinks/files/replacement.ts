import { dirname } from 'node:path';
import { removeScratch, scratchPath } from '../../store/files.js';
import fs from 'node:fs';

function isWritable(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The new content of a file that exists. It is gathered in a draft, so that a run that fails leaves the old content. */
export class Replacement {
  readonly draft: string;
  private readonly target: string;
  /** Renaming is one step, but would cut other hard links off, and change the owner of someone else's file. */
  private readonly isRenamed: boolean;

  constructor(path: string) {
    fs.accessSync(path, fs.constants.W_OK);
    this.target = fs.realpathSync(path);
    const { nlink, uid, mode } = fs.statSync(this.target);
    const isBeside = isWritable(dirname(this.target));
    this.isRenamed = isBeside && nlink === 1 && uid === (process.getuid?.() ?? uid);
    this.draft = scratchPath(isBeside ? dirname(this.target) : undefined, '.');
    fs.writeFileSync(this.draft, '', { flag: 'wx', mode: 0o600 });
    fs.chmodSync(this.draft, (mode & 0o777) | 0o600);
  }

  close(finished: boolean): void {
    try {
      if (finished && this.isRenamed) fs.renameSync(this.draft, this.target);
      else if (finished) fs.copyFileSync(this.draft, this.target);
    } finally {
      removeScratch(this.draft);
    }
  }
}

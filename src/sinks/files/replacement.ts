import fs from 'node:fs';
import { dirname } from 'node:path';
import { ioFailure } from '../../base/errors.js';
import { keepScratch, removeScratch, scratchPath } from '../../store/files.js';

function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

/** `fs.copyFile` would change the target's mode, and delete it after a failure. */
function copyInto(target: string, draft: string): void {
  const buffer = Buffer.allocUnsafe(1 << 20);
  const from = fs.openSync(draft, 'r');
  try {
    const to = fs.openSync(target, 'w');
    try {
      for (let length; (length = fs.readSync(from, buffer)) > 0;)
        fs.writeFileSync(to, buffer.subarray(0, length));
    } finally {
      fs.closeSync(to);
    }
  } finally {
    fs.closeSync(from);
  }
}

/** The new content of a file that exists. It is gathered in a draft, so that a run that fails leaves the old content. */
export class Replacement {
  readonly draft: string;
  private readonly target: string;
  /** Renaming is one step, but cuts other hard links off, and needs a draft with the file's owner and group. */
  private readonly mayRename: boolean;

  constructor(path: string) {
    fs.accessSync(path, fs.constants.W_OK);
    this.target = fs.realpathSync.native(path);
    const { nlink, uid, gid, mode } = fs.statSync(this.target);
    const isBeside = succeeds(() => fs.accessSync(dirname(this.target), fs.constants.W_OK));
    this.draft = scratchPath(isBeside ? dirname(this.target) : undefined, '.');
    fs.writeFileSync(this.draft, '', { flag: 'wx', mode: 0o600 });
    this.mayRename = isBeside && nlink === 1 && succeeds(() => fs.chownSync(this.draft, uid, gid));
    if (this.mayRename) fs.chmodSync(this.draft, (mode & 0o7777) | 0o600);
  }

  close(finished: boolean): void {
    try {
      // A file that is a mount point cannot be renamed over.
      const isDone = !finished || (this.mayRename && succeeds(() => fs.renameSync(this.draft, this.target)));
      if (!isDone) copyInto(this.target, this.draft);
    } catch (error) {
      keepScratch(this.draft);
      throw ioFailure(`cannot write ${this.target}, whose new content stays in ${this.draft}`, error);
    }
    removeScratch(this.draft);
  }
}

import { realpathSync } from 'node:fs';
import path from 'node:path';

// `node:path` cancels `..` against the name before it. The system follows that name first, if it is a link.

function withoutParents(name: string): string {
  const [, head, tail] = /^((?:.*\/)?\.\.)(\/.*)?$/s.exec(name) ?? [];
  try {
    return head === undefined ? name : realpathSync.native(head) + (tail ?? '');
  } catch {
    return name;
  }
}

/** These two are for a first argument that a user has named. */
export const join = (name: string, ...rest: string[]): string => path.join(withoutParents(name), ...rest);
export const resolve = (name: string, ...rest: string[]): string =>
  path.resolve(withoutParents(name), ...rest);

import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import typescript from 'typescript';

const known = new Map();

const resolved = (file, name) => resolve(dirname(file), name.replace(/\.js$/, '.ts'));

function importsOf(file) {
  // An editor keeps the linter running while files change.
  const version = `${file} ${statSync(file).mtimeMs}`;
  if (!known.has(version)) {
    const names = typescript
      .preProcessFile(readFileSync(file, 'utf8'))
      .importedFiles.map(({ fileName }) => fileName);
    known.set(
      version,
      names
        .filter((name) => name.startsWith('.'))
        .map((name) => resolved(file, name))
        .filter(existsSync),
    );
  }
  return known.get(version);
}

/** A shortest chain of imports from one file to another, if there is any. */
function chainOf(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

/** Forbids circles of imports. Unlike the rule of eslint-plugin-import, it counts those of types too. */
export const noCycles = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const check = ({ source }) => {
      const target = source?.value?.startsWith('.') && resolved(context.filename, source.value);
      const chain = target && existsSync(target) && chainOf(target, context.filename);
      if (chain)
        context.report({
          node: source,
          message: `Circle of imports: ${chain.map((file) => relative(context.cwd, file)).join(' → ')}`,
        });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

import { createRequire } from 'node:module';

/** The bundler injects this for the CommonJS packages in the bundle, which is an ES module. */
export const require = createRequire(import.meta.url);

import type { RenderOptions } from '@viz-js/viz';
import { unlessAborted } from '../../base/pauses.js';
import { Thread } from '../../base/thread.js';

export interface GraphvizApi {
  render(dot: string, options: RenderOptions): Promise<string>;
}

export type Graphviz = GraphvizApi['render'];

/** Lends out Graphviz, compiled to WebAssembly. A layout cannot pause, so it runs in a thread that the signal can end. */
export async function withGraphviz<T>(
  signal: AbortSignal | undefined,
  use: (render: Graphviz) => Promise<T>,
): Promise<T> {
  let thread: Thread<GraphvizApi> | undefined;
  try {
    return await use((dot, options) => {
      thread ??= new Thread(new URL('./graphviz-thread.js', import.meta.url));
      return unlessAborted(thread.call('render', dot, options), signal);
    });
  } finally {
    void thread?.terminate();
  }
}

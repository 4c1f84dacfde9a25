/** Where a net came from. It travels with the header, through any operator, to whoever writes or rewrites the cells. */
export interface Origin {
  /** The paths and streams that were read. */
  sources: unknown[];
  store?: string;
  /** The signal of the run that explores it. */
  signal?: AbortSignal;
}

const origins = new WeakMap<object, Origin>();

export function originOf(net: object): Origin {
  return origins.get(net) ?? { sources: [] };
}

export function noteOrigin(net: object, news: Partial<Origin>): void {
  origins.set(net, { ...originOf(net), ...news });
}

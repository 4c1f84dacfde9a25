/** A function of an object that computes each result once, for as long as that object lives. */
export function remembered<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const results = new WeakMap<K, V>();
  return (key) => results.get(key) ?? results.set(key, compute(key)).get(key)!;
}

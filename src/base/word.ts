/** A label that is not a plain word is a JSON string, so none can pass for notation or break a line. */
export function word(label: string): string {
  if (/^[\p{L}_][\p{L}\p{M}\p{N}_.]*$/u.test(label)) return label;
  return JSON.stringify(label).replace(
    /[\p{Cc}\u2028\u2029]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

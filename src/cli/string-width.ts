/**
 * The bundler puts this in place of the package `string-width`, whose Unicode tables take a sixth of the start-up.
 * yargs measures only the help with it, and each character of that is one column wide.
 */
export default function stringWidth(text: string): number {
  return text.length;
}

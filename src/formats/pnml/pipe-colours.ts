import { quote } from '../../base/errors.js';
import type { Fail } from '../../net/place-lookup.js';
import { colouredProblem } from './dialects.js';
import type { NetDraft } from './draft.js';

/**
 * PIPE writes values as lists of colour and amount: `Default,2` or `Default,1,red,0`.
 * Returns the amount, as long as the whole net uses one colour.
 */
export function withoutColour(value: string, net: NetDraft, fail: Fail): string {
  if (!value.includes(',')) return value;
  const parts = value.split(',').map((part) => part.trim());
  // "1,000" is a badly written number, not a thousandth colour.
  const isList =
    parts.length % 2 === 0 && parts.every((part, i) => i % 2 === 1 || /^\p{L}[^#()*+^[\]]*$/u.test(part));
  if (!isList) return value;
  let amount = '0';
  for (let i = 0; i < parts.length; i += 2) {
    if (parts[i + 1] === '0') continue;
    if (amount !== '0' && net.colours.has(parts[i])) fail(`${quote(value)} gives one colour twice. Keep one`);
    net.colours.add(parts[i]);
    amount = parts[i + 1].replaceAll(`@${parts[i]})`, ')');
    if (net.colours.size > 1)
      fail(colouredProblem(`it uses the token colours ${[...net.colours].map(quote).join(' and ')}`));
  }
  return amount;
}

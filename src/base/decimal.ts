/** A decimal number, exactly: a whole number of units of 10^-30. */
export type Decimal = bigint;

const PLACES = 30;
/** The other places are left for the times that lie strictly between two given ones. */
const MOST_GIVEN_PLACES = 20;
const MOST_EXPONENT = 30;

export const ONE: Decimal = 10n ** BigInt(PLACES);

/** Nothing, unless it is a number of at least 0 with at most 20 places. */
export function parseDecimal(text: string): Decimal | undefined {
  const [, whole, fraction = '', exponent = '0'] =
    /^(?=\.?\d)(\d{0,30})(?:\.(\d{0,30}))?(?:e([-+]?\d+))?$/i.exec(text) ?? [];
  const places = fraction.length - Number(exponent);
  if (whole === undefined || places > MOST_GIVEN_PLACES || places < -MOST_EXPONENT) return undefined;
  return BigInt(whole + fraction) * 10n ** BigInt(PLACES - places);
}

export function printDecimal(value: Decimal): string {
  const size = value < 0n ? -value : value;
  const fraction = String(size % ONE)
    .padStart(PLACES, '0')
    .replace(/0+$/, '');
  return `${value < 0n ? '-' : ''}${size / ONE}${fraction && `.${fraction}`}`;
}

export const numberOf = (value: Decimal): number => Number(printDecimal(value));

export const commonDivisor = (a: Decimal, b: Decimal): Decimal => (b === 0n ? a : commonDivisor(b, a % b));

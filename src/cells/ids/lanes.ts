/**
 * An id is a residue of each of the five largest primes below 2^20: its lanes.
 * The bundler puts these numbers straight into the code that uses them, as long as this file imports nothing.
 */
export const LANES = 5;
export const P0 = 1048573;
export const P1 = 1048571;
export const P2 = 1048559;
export const P3 = 1048549;
export const P4 = 1048517;

export const PRIMES = Int32Array.of(P0, P1, P2, P3, P4);

/** Begins the title of a test that `npm test` leaves to `make test-long`. Of a table of cases, a few stay quick. */
export const longIf = (isLong) => (isLong ? 'long: ' : '');

/** These files take longest, and wait most. Started last, they would leave the cores idle at the end. */
const FIRST = /liveness|cluster|kill|resources|stopping|shape|runs|laws/;

/** Most code of a test runs briefly, so optimizing it later saves a fifth of the time. Later versions lack this flag. */
const OPTIMIZE_LATER = process.version.startsWith('v20.') ? ['--interrupt-budget=1500000'] : [];

export default {
  files: ['test/**/*.test.js'],
  match: ['!long: *'],
  timeout: '4m',
  nodeArguments: ['--max-semi-space-size=64', ...OPTIMIZE_LATER],
  workerThreads: false,
  concurrency: 3,
  sortTestFiles: (a, b) => FIRST.test(b) - FIRST.test(a),
  // Node reads this file of authorities whenever it starts, which triples its start-up. No test leaves the machine.
  environmentVariables: { NODE_EXTRA_CA_CERTS: '' },
};

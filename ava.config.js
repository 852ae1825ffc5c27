/** The tests of `npm test`. Those that are slow by nature have `ava.slow.config.js`. */
export default {
  files: ['test/**/*.test.js'],
  // Tests set the environment and patch Node's modules, so each file needs a process of its own.
  workerThreads: false,
  // Node would parse these certificates at each of hundreds of starts, and no test leaves this machine.
  environmentVariables: { NODE_EXTRA_CA_CERTS: '' },
  // The longest that may pass with no test ending.
  timeout: '5m',
  // Many tests wait for a daemon or a server, and a third file keeps two cores busy meanwhile.
  concurrency: 3,
};

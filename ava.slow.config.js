/** The tests of `npm run test:slow`: outages, killed processes, random histories and pictures at full size. */
import usual from './ava.config.js';

export default { ...usual, files: ['test/**/*.slow.js'], concurrency: 2 };

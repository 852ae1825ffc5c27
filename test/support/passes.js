import { Pool } from '../../dist/scheduler/local/pool.js';

/** Every pass that this process runs during `work`, once for each time that it is run. Tests that use it must be serial. */
export async function passesRunBy(work) {
  const { run } = Pool.prototype;
  const tasks = new Set();
  Pool.prototype.run = function (name, task) {
    if (name === 'tiles') tasks.add(task);
    return run.call(this, name, task);
  };
  try {
    await work();
  } finally {
    Pool.prototype.run = run;
  }
  const withStreamed = (pass) => (pass ? [pass, ...withStreamed(pass.streamed)] : []);
  return [...tasks].flatMap(({ pass }) => withStreamed(JSON.parse(pass)));
}

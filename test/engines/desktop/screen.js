/** An X server with software OpenGL, and the programs that run on it. Each is ended with its check. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { paint } from '../../support/images.js';
import { until } from '../../support/project.js';

/** Xvfb keeps its screen in a file: a big-endian header, a colour map, and rows of BGRX. */
function readXwd(bytes) {
  const [header, width, height, stride, colors] = [0, 4, 5, 12, 19].map((word) => bytes.readUInt32BE(4 * word));
  const start = header + 12 * colors;
  return paint(width, height, (x, y) => [2, 1, 0].map((byte) => bytes[start + y * stride + 4 * x + byte] / 255));
}

export async function openScreen(context, folder, [width, height]) {
  const env = {
    PATH: `${process.env.PATH}:/usr/games`,
    HOME: folder.root,
    LIBGL_ALWAYS_SOFTWARE: '1',
    SDL_AUDIODRIVER: 'dummy',
  };

  function start(program, args) {
    const child = spawn(program, args.map(String), { cwd: folder.root, env, stdio: ['ignore', 'pipe', 'pipe'] });
    let [log, isOver] = ['', false];
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log += text));
    const closed = once(child, 'close')
      .catch((error) => (log += error.message))
      .then(() => (isOver = true));
    const stop = () => (child.kill(program === 'Xvfb' ? 'SIGTERM' : 'SIGKILL'), closed);
    context.teardown(stop);

    /** Waits for `condition`, which is given all that the program has printed. */
    const reaches = (condition) =>
      until(() => {
        const found = condition(log);
        if (!found && isOver) throw new Error(`${program} has ended`);
        return found;
      }, program).catch((error) => {
        throw new Error(`${error.message}:\n${log.slice(-3000)}`);
      });
    return { reaches, stop };
  }

  const server = start('Xvfb', [
    '-displayfd',
    1,
    '-nolisten',
    'tcp',
    '-fbdir',
    '.',
    '-screen',
    0,
    `${width}x${height}x24`,
  ]);
  env.DISPLAY = `:${await server.reaches((log) => /^(\d+)\n/m.exec(log)?.[1])}`;
  return { start, grab: () => readXwd(folder.read('Xvfb_screen0')) };
}

/** A real Redis of one's own, on a free loopback port. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { createInterface } from 'node:readline';
import { Redis } from 'ioredis';

export const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

class Server {
  #child;
  #exited;
  #options;
  #client;

  constructor(port, options) {
    this.port = port;
    this.#options = options;
    const credentials = options.password ? `:${encodeURIComponent(options.password)}@` : '';
    this.url = `${options.tls ? 'rediss' : 'redis'}://${credentials}127.0.0.1:${port}`;
  }

  /** For a server without TLS. */
  get client() {
    const options = { password: this.#options.password, maxRetriesPerRequest: null, retryStrategy: () => 50 };
    return (this.#client ??= new Redis(this.port, '127.0.0.1', options).on('error', () => undefined));
  }

  /** It starts empty. Returns whether it got its port. */
  async start() {
    const { password, tls, config } = this.#options;
    const settings = {
      bind: '127.0.0.1',
      save: '',
      dir: tmpdir(),
      dbfilename: `skyloom-never-saved-${this.port}.rdb`,
      port: tls ? 0 : this.port,
      ...(password && { requirepass: password }),
      ...(tls && {
        'tls-port': this.port,
        'tls-cert-file': tls.cert,
        'tls-key-file': tls.key,
        'tls-auth-clients': 'no',
      }),
      ...config,
    };
    const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, ...[value].flat().map(String)]);
    this.#child = spawn('redis-server', args, { stdio: ['ignore', 'pipe', 'inherit'] });
    this.#exited = once(this.#child, 'exit');
    return new Promise((resolve) => {
      createInterface(this.#child.stdout)
        .on('line', (line) => /ready to accept connections/i.test(line) && resolve(true))
        .on('close', () => resolve(false));
    });
  }

  /** With `SIGSTOP`, it accepts connections and never answers. */
  signal = (name) => this.#child.kill(name);

  async kill() {
    this.signal('SIGKILL');
    await this.#exited;
  }

  async close() {
    this.#client?.disconnect();
    await this.kill();
  }
}

/** `options` may have a `password`, `tls: { cert, key }`, and `config` with more of Redis's own settings. */
export async function startRedis(options = {}) {
  // Another process may take the port between its being found and used.
  for (let attempt = 0; attempt < 3; attempt++) {
    const server = new Server(await freePort(), options);
    if (await server.start()) return server;
  }
  throw new Error('redis-server does not start.');
}

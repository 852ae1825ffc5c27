/** Who may ask: any page of the server's own may look, and only one that has the secret may change anything. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

/** A site can point its own name at 127.0.0.1, but cannot change the name that it asks by. A tunnel may change the port. */
export function checkHost({ headers }: IncomingMessage): void {
  if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(headers.host ?? ''))
    throw new Refusal(403, 'The preview answers to localhost only.');
}

export function checkOrigin({ headers: { origin, host = '' } }: IncomingMessage): void {
  if (origin !== `http://${host}`) throw new Refusal(403, 'The preview renders for its own page only.');
}

/** Other users of this machine can send any header, but cannot read the terminal that the address was printed in. */
export class Secret {
  readonly text = randomBytes(16).toString('hex');

  isIn({ headers }: IncomingMessage): boolean {
    const [given, wanted] = [Buffer.from(headers.authorization ?? ''), Buffer.from(`Bearer ${this.text}`)];
    return given.length === wanted.length && timingSafeEqual(given, wanted);
  }

  check(request: IncomingMessage): void {
    if (!this.isIn(request)) throw new Refusal(403, 'To edit, open the whole address that skyloom preview printed.');
  }
}

/** Reads a Redis URL. It may hold a password, so no message here quotes it. */

export interface RedisAddress {
  readonly host: string;
  readonly port: number;
  readonly db: number;
  readonly username: string;
  readonly password: string;
  readonly secure: boolean;
  /** The URL without its credentials. */
  readonly shown: string;
}

const USUAL_PORT = 6379;

function read(text: string): RedisAddress | undefined {
  const url = new URL(text);
  // An unescaped / ? or # in a password would pass its first half off as the host.
  const plain = /^(\/\d*)?$/.test(url.pathname) && !/[?#]/.test(text);
  if (!/^rediss?:$/.test(url.protocol) || url.hostname === '' || !plain) return undefined;
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: url.port === '' ? USUAL_PORT : Number(url.port),
    db: Number(url.pathname.slice(1)),
    username: decodeURIComponent(url.username),
    password: decodeURIComponent(url.password),
    secure: url.protocol === 'rediss:',
    shown: `${url.protocol}//${url.host}${url.pathname}`,
  };
}

export function parseAddress(text: string): RedisAddress {
  try {
    const address = read(text);
    if (address) return address;
  } catch {
    // Node's own error carries the URL.
  }
  throw new Error(
    'the Redis URL is not redis://[user:password@]host[:port][/database], or rediss:// for TLS. ' +
      'In a password, write / ? # and % as %2F %3F %23 and %25.',
  );
}

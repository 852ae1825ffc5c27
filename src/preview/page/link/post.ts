import { SECRET_PREFIX } from '../../protocol/commands.js';

/** Sends JSON to the server, with the secret if the address has one. A refusal is thrown, in the server's words. */
export async function post(path: string, body: unknown, signal?: AbortSignal): Promise<Response> {
  const secret = new RegExp(`^${SECRET_PREFIX}(\\w+)`).exec(location.hash)?.[1];
  const headers: Record<string, string> = secret ? { Authorization: `Bearer ${secret}` } : {};
  const response = await fetch(path, { method: 'POST', body: JSON.stringify(body), headers, signal });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response;
}

export const ask = async <Answer>(path: string, body: unknown): Promise<Answer> =>
  (await (await post(path, body)).json()) as Answer;

// The service sends its state at least every 5 s; longer silence is a dead link.
const SILENCE_MS = 15000;
const RETRY_MS = 1000;

export class SignInNeeded extends Error {}

export async function request(method, path, body, signal = AbortSignal.timeout(120000)) {
  const token = sessionStorage.getItem('token');
  const isFile = body instanceof Blob;
  const headers = {
    ...(token && { Authorization: `Bearer ${token}` }),
    ...(body && { 'Content-Type': isFile ? 'application/octet-stream' : 'application/json' }),
  };
  const response = await fetch(`api/${path}`, { method, headers, signal, body: isFile ? body : JSON.stringify(body) });
  if (response.status === 401) throw new SignInNeeded('This bench needs its access token.');
  if (!response.ok) throw new Error((await response.json().catch(() => null))?.detail ?? `The service answered ${response.status}.`);
  return response;
}

export const send = async (method, path, body) => (await request(method, path, body)).json();
export const get = path => send('GET', path);

/** Follows the event stream for ever. EventSource is not used because it cannot send the token. */
export async function follow({ onConnect, onState, onLoss }) {
  for (;;) {
    const link = new AbortController();
    let timer = setTimeout(() => link.abort(), SILENCE_MS);
    try {
      const response = await request('GET', 'events', undefined, link.signal);
      await onConnect();
      const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
      let pending = '';
      for (let part; !(part = await reader.read()).done;) {
        clearTimeout(timer);
        timer = setTimeout(() => link.abort(), SILENCE_MS);
        const events = (pending + part.value).split('\n\n');
        pending = events.pop();
        // Every event is the whole state, so only the newest matters.
        const data = events.at(-1)?.split('\n').find(line => line.startsWith('data: '));
        if (data) onState(JSON.parse(data.slice(6)));
      }
      onLoss(null);
    } catch (error) {
      onLoss(error);
    }
    clearTimeout(timer);
    link.abort();
    await new Promise(resolve => setTimeout(resolve, RETRY_MS));
  }
}

// Requests to the service's HTTP API, and its event stream.

// The service sends its state at least every 5 s, so a longer silence means that the connection is lost.
const SILENCE_MS = 15000;
const RETRY_MS = 1000;
const REQUEST_TIMEOUT_MS = 120000;
const DATA_PREFIX = 'data: ';

export class SignInNeeded extends Error {}

/** Returns the response, or throws with the service's reason. A body is sent as JSON, unless it is a file. */
export async function request(method, path, body, signal = AbortSignal.timeout(REQUEST_TIMEOUT_MS)) {
  const token = sessionStorage.getItem('token');
  const isFile = body instanceof Blob;
  const headers = {};
  if (token) headers.Authorization = `Bearer ${token}`;
  if (body) headers['Content-Type'] = isFile ? 'application/octet-stream' : 'application/json';

  const response = await fetch(`api/${path}`, { method, headers, signal, body: isFile ? body : JSON.stringify(body) });
  if (response.status === 401) throw new SignInNeeded('This bench needs its access token.');
  if (!response.ok) {
    const problem = await response.json().catch(() => null);
    throw new Error(problem?.detail ?? `The service answered ${response.status}.`);
  }
  return response;
}

/** Returns the JSON of the response. */
export async function send(method, path, body) {
  const response = await request(method, path, body);
  return response.json();
}

export const get = path => send('GET', path);

async function readStates(response, onBytes, onState) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let incompleteEvent = '';
  while (true) {
    const { done, value: text } = await reader.read();
    if (done) return;
    onBytes();
    const events = (incompleteEvent + text).split('\n\n');
    incompleteEvent = events.pop();

    // Every event is the whole state, so only the newest matters.
    const dataLine = events.at(-1)?.split('\n').find(line => line.startsWith(DATA_PREFIX));
    if (dataLine) onState(JSON.parse(dataLine.slice(DATA_PREFIX.length)));
  }
}

/** Follows the event stream, and reconnects for ever. EventSource is not used because it cannot send the token. */
export async function followEvents({ onConnect, onState, onLoss }) {
  while (true) {
    const connection = new AbortController();
    let silenceTimer;
    const restartSilenceTimer = () => {
      clearTimeout(silenceTimer);
      silenceTimer = setTimeout(() => connection.abort(), SILENCE_MS);
    };

    restartSilenceTimer();
    try {
      const response = await request('GET', 'events', undefined, connection.signal);
      await onConnect();
      await readStates(response, restartSilenceTimer, onState);
      onLoss(null);
    } catch (error) {
      onLoss(error);
    }
    clearTimeout(silenceTimer);
    connection.abort();
    await new Promise(resolve => setTimeout(resolve, RETRY_MS));
  }
}

import { send } from './api.js';
import { action, byId, html, show, table } from './dom.js';
import { downloadReport } from './files.js';
import { hasResult, openResult } from './results.js';

const VERBS = { queued: ['Cancel'], running: ['Pause', 'Cancel'], paused: ['Continue', 'Cancel'] };

// Pause and Continue share a key, so that the focus passes from one to the other.
const button = (job, verb) => html('button', {
  'data-key': `${job.id}/${verb === 'Cancel'}`,
  onclick: action(() => send('POST', `jobs/${job.id}/${verb.toLowerCase()}`)),
}, verb);

const timeLeft = seconds => seconds < 120 ? `${Math.ceil(seconds)} s left` : `${Math.round(seconds / 60)} min left`;

function progress(job, { progress: now }) {
  if (job.status !== 'running' || now?.run_id !== job.run_id || !now.total) return job.message;
  return [html('progress', { value: now.done, max: now.total }), now.seconds_left > 0 && timeLeft(now.seconds_left)];
}

function links(job) {
  if (!job.run_id || VERBS[job.status]) return [];
  const link = (text, work) => html('button', { 'data-key': `${job.id}/${text}`, onclick: action(() => work(job.run_id)) }, text);
  return [hasResult(job.kind) && link('Show', openResult), link('Report', downloadReport)];
}

export function jobTable(state, jobs) {
  const rows = jobs.toReversed().map(job => [
    String(job.id), job.kind, job.name, html('span', { class: job.status === 'failed' && 'bad' }, job.status), progress(job, state),
    [(VERBS[job.status] ?? []).map(verb => button(job, verb)), links(job)]]);
  return table(['Job', 'Kind', 'Name', 'Status', 'Progress', 'Actions'], rows, 'No jobs yet.');
}

export const showJobs = state => show('job-table', jobTable(state, state.jobs.slice(-10)));

byId('job-form').addEventListener('submit', action(event => {
  const form = new FormData(event.target);
  return send('POST', 'jobs', { kind: form.get('kind'), name: form.get('name') || null, patterns: form.get('patterns') || null, real_time: form.has('real_time') });
}));
byId('stop').addEventListener('click', action(() => {
  byId('live').checked = false;
  return send('POST', 'stop');
}));

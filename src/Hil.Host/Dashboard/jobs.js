import { send } from './api.js';
import { action, byId, html, show, table } from './dom.js';

const VERBS = { queued: ['Cancel'], running: ['Pause', 'Cancel'], paused: ['Continue', 'Cancel'] };

// Pause and Continue share a key, so that the focus passes from one to the other.
const button = (job, verb) => html('button', {
  'data-key': `${job.id}/${verb === 'Cancel'}`,
  onclick: action(() => send('POST', `jobs/${job.id}/${verb.toLowerCase()}`)),
}, verb);

export function showJobs(state) {
  const rows = state.jobs.slice(-10).reverse().map(job => [
    String(job.id), job.kind, job.name, html('span', { class: job.status === 'failed' && 'bad' }, job.status), job.message,
    (VERBS[job.status] ?? []).map(verb => button(job, verb))]);
  show('job-table', table(['Job', 'Kind', 'Name', 'Status', 'Message', 'Actions'], rows, 'No jobs yet.'));
}

byId('job-form').addEventListener('submit', action(event => {
  const form = new FormData(event.target);
  return send('POST', 'jobs', { kind: form.get('kind'), name: form.get('name') || null, patterns: form.get('patterns') || null, real_time: form.has('real_time') });
}));
byId('stop').addEventListener('click', action(() => {
  byId('live').checked = false;
  return send('POST', 'stop');
}));

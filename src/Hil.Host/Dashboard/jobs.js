// The table of jobs, the form that queues a flight, a calibration or a check, and the Stop all button.

import { send } from './api.js';
import { button, byId, handler, html, setContent, table } from './dom.js';
import { downloadReport } from './files.js';
import { hasResult, openResult } from './results.js';

const HEADERS = ['Job', 'Kind', 'Name', 'Status', 'Progress', 'Actions'];
const MOST_JOBS_LISTED = 10;

// By the job's status. A job that has ended takes none.
const COMMANDS = { queued: ['Cancel'], running: ['Pause', 'Cancel'], paused: ['Continue', 'Cancel'] };

function commandButton(job, command) {
  // Pause and Continue share a key, so that the focus passes from one to the other.
  const key = `${job.id}/${command === 'Cancel'}`;
  return button(command, () => send('POST', `jobs/${job.id}/${command.toLowerCase()}`), key);
}

function jobButtons(job) {
  if (COMMANDS[job.status]) return COMMANDS[job.status].map(command => commandButton(job, command));
  if (!job.run_id) return [];
  const resultButton = (text, work) => button(text, () => work(job.run_id), `${job.id}/${text}`);
  return [hasResult(job.kind) && resultButton('Show', openResult), resultButton('Report', downloadReport)];
}

const timeLeft = seconds => seconds < 120 ? `${Math.ceil(seconds)} s left` : `${Math.round(seconds / 60)} min left`;

function progressCell(job, progress) {
  const hasBar = job.status === 'running' && progress?.run_id === job.run_id && progress.total > 0;
  if (!hasBar) return job.message;
  const bar = html('progress', { value: progress.done, max: progress.total });
  return [bar, progress.seconds_left > 0 && timeLeft(progress.seconds_left)];
}

/** These jobs, newest first. */
export function jobTable(state, jobs) {
  const rows = jobs.toReversed().map(job => [
    String(job.id),
    job.kind,
    job.name,
    html('span', { class: job.status === 'failed' && 'bad' }, job.status),
    progressCell(job, state.progress),
    jobButtons(job),
  ]);
  return table(HEADERS, rows, 'No jobs yet.');
}

export const showJobs = state => setContent('job-table', jobTable(state, state.jobs.slice(-MOST_JOBS_LISTED)));

function queueJob(event) {
  const form = new FormData(event.target);
  return send('POST', 'jobs', {
    kind: form.get('kind'),
    name: form.get('name') || null,
    patterns: form.get('patterns') || null,
    real_time: form.has('real_time'),
  });
}

function stopAll() {
  // "Keep reading" would switch the source on again.
  byId('live').checked = false;
  return send('POST', 'stop');
}

byId('job-form').addEventListener('submit', handler(queueJob));
byId('stop').addEventListener('click', handler(stopAll));

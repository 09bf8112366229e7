// Downloads from the service, and uploads to it.

import { request, send } from './api.js';
import { byId, handler, html } from './dom.js';

const KEEP_URL_MS = 60000;

export const EXPORT_FORMATS = {
  output: { label: 'result (CSV)', extension: '.csv' },
  csv: { label: 'all readings (CSV)', extension: '.readings.csv' },
  mat: { label: 'MATLAB', extension: '.mat' },
  npz: { label: 'NumPy', extension: '.npz' },
  hdf5: { label: 'HDF5', extension: '.h5' },
};

export function saveFile(blob, name) {
  const url = URL.createObjectURL(blob);
  html('a', { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), KEEP_URL_MS);
}

// A plain link could not send the token.
export async function download(path, name) {
  const response = await request('GET', path);
  saveFile(await response.blob(), name);
}

export const downloadReport = runId => download(`runs/${runId}/report`, `${runId}.html`);

export function downloadData(runId, format) {
  return download(`runs/${runId}/export?format=${format}`, runId + EXPORT_FORMATS[format].extension);
}

/** The file that hil measure and hil apply read. Each pattern is { name, levels }. */
export function patternFile(patterns) {
  const header = ['name', ...patterns[0].levels.map((_, element) => `e${element}`)];
  const rows = patterns.map(({ name, levels }) => [name, ...levels]);
  const lines = [header, ...rows].map(row => `${row.join(',')}\n`);
  return new Blob(lines, { type: 'text/csv' });
}

export const uploadPatterns = (ap, file) => send('POST', `aps/${ap}/pattern-lists`, file);

/** Calls work with each file that is chosen in the input, even the same one again. */
export function onFileChosen(inputId, work) {
  const input = byId(inputId);
  input.addEventListener('change', handler(async () => {
    const [file] = input.files;
    try {
      if (file) await work(file);
    } finally {
      input.value = '';
    }
  }));
}

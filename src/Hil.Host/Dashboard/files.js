import { request, send } from './api.js';
import { action, byId, html } from './dom.js';

const KEEP_URL_MS = 60000;

export const FORMATS = {
  output: ['result (CSV)', '.csv'],
  csv: ['all readings (CSV)', '.readings.csv'],
  mat: ['MATLAB', '.mat'],
  npz: ['NumPy', '.npz'],
  hdf5: ['HDF5', '.h5'],
};

export function save(blob, name) {
  const url = URL.createObjectURL(blob);
  html('a', { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), KEEP_URL_MS);
}

// A plain link could not send the token.
export const download = async (path, name) => save(await (await request('GET', path)).blob(), name);
export const downloadReport = id => download(`runs/${id}/report`, `${id}.html`);
export const downloadData = (id, format) => download(`runs/${id}/export?format=${format}`, id + FORMATS[format][1]);

/** patterns: [[name, levels]], as the file that hil measure and hil apply read. */
export function patternFile(patterns) {
  const header = ['name', ...patterns[0][1].map((_, n) => `e${n}`)];
  const rows = [header, ...patterns.map(([name, levels]) => [name, ...levels])];
  return new Blob(rows.map(row => `${row.join(',')}\n`), { type: 'text/csv' });
}

export const uploadPatterns = (ap, file) => send('POST', `aps/${ap}/pattern-lists`, file);

/** Calls work with each file that is chosen in the input, even the same one again. */
export function onFile(id, work) {
  byId(id).addEventListener('change', action(async ({ target }) => {
    const [file] = target.files;
    try {
      if (file) await work(file);
    } finally {
      target.value = '';
    }
  }));
}

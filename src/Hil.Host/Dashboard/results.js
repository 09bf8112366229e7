// "Result" in the Measure view: the sentences, tables and figures that a run's procedure reports, and its downloads.

import { get } from './api.js';
import { button, byId, html, setContent, table, warning } from './dom.js';
import { EXPORT_FORMATS, downloadData, downloadReport } from './files.js';

const KINDS_WITH_OWN_VIEW = ['run', 'calibration', 'check'];

/** Whether a run of this kind has a result to show here. */
export const hasResult = kind => !KINDS_WITH_OWN_VIEW.includes(kind);

const figure = ({ svg, caption }) => html('figure', { class: 'plot' },
  html('img', { alt: caption, src: `data:image/svg+xml,${encodeURIComponent(svg)}` }),
  html('figcaption', {}, caption));

function downloadButtons(runId) {
  const dataButton = ([format, { label }]) => button(label, () => downloadData(runId, format));
  return [button('report', () => downloadReport(runId)), Object.entries(EXPORT_FORMATS).map(dataButton)];
}

export async function showResult(runId) {
  const [{ run }, result] = await Promise.all([get(`runs/${runId}`), get(`runs/${runId}/result?figures=true`)]);
  byId('result-name').textContent = `${run.name}: ${run.kind}, ${run.status}, run ${run.id}`;
  setContent('result',
    result.warnings.map(warning),
    result.sentences.map(sentence => html('p', {}, sentence)),
    result.tables.map(({ headers, rows }) => table(headers, rows, '')),
    html('div', { class: 'plots' }, result.figures.map(figure)),
    html('div', { class: 'row' }, 'Download:', downloadButtons(runId)));
}

/** Shows the result, and goes to its view. */
export async function openResult(runId) {
  await showResult(runId);
  location.hash = '#measure';
}

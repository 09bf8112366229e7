import { get } from './api.js';
import { action, byId, html, show, table, warning } from './dom.js';
import { FORMATS, downloadData, downloadReport } from './files.js';

const OWN_PAGES = ['run', 'calibration', 'check'];

/** The loop, a calibration and a check have views and reports of their own. */
export const hasResult = kind => !OWN_PAGES.includes(kind);

const picture = ({ svg, caption }) => html('figure', { class: 'plot' },
  html('img', { alt: caption, src: `data:image/svg+xml,${encodeURIComponent(svg)}` }), html('figcaption', {}, caption));

export async function showResult(id) {
  const [{ run }, result] = await Promise.all([get(`runs/${id}`), get(`runs/${id}/result?figures=true`)]);
  byId('result-name').textContent = `${run.name}: ${run.kind}, ${run.status}, run ${run.id}`;
  const button = (text, work) => html('button', { onclick: action(work) }, text);
  show('result',
    result.warnings.map(warning),
    result.sentences.map(sentence => html('p', {}, sentence)),
    result.tables.map(({ headers, rows }) => table(headers, rows, '')),
    html('div', { class: 'plots' }, result.figures.map(picture)),
    html('div', { class: 'row' }, 'Download:', button('report', () => downloadReport(id)),
      Object.entries(FORMATS).map(([format, [name]]) => button(name, () => downloadData(id, format)))));
}

export async function openResult(id) {
  await showResult(id);
  location.hash = '#measure';
}

import { get, send } from './api.js';
import { action, byId, fixed, hint, html, show, table } from './dom.js';
import { downloadData, downloadReport } from './files.js';
import { COLOURS, ratePlot } from './plots.js';
import { hasResult, openResult } from './results.js';

let runs = [], chosen = [];

function average(rates, key) {
  const known = rates.map(r => r[key]).filter(value => value !== null);
  return known.length ? known.reduce((a, b) => a + b) / known.length : null;
}

async function compare() {
  const pair = await Promise.all(chosen.map(async (id, i) => ({ run: runs.find(run => run.id === id), letter: 'AB'[i], colour: COLOURS[i], rates: await get(`runs/${id}/rates`) })));
  const chart = (title, key) => html('div', {}, html('h2', {}, title),
    ratePlot(title, pair.map(p => ({ name: `run ${p.letter}`, colour: p.colour, points: p.rates.map(r => [r.time, r[key]]) })), 0));
  show('comparison', pair.length === 0 ? hint('Tick two runs below to compare them.') : [
    html('div', { class: 'columns' }, chart('Measured minimum rate', 'measured_min'), chart('Measured mean rate', 'measured_mean')),
    table(['Run', 'Id', 'Name', 'Minimum (bit/s/Hz)', 'Mean (bit/s/Hz)'],
      pair.map(p => [p.letter, p.run.id, p.run.name, fixed(average(p.rates, 'measured_min'), 3), fixed(average(p.rates, 'measured_mean'), 3)]))]);
}

function choose(run, ticked) {
  chosen = [...chosen.filter(id => id !== run.id), ...(ticked ? [run.id] : [])].slice(-2);
  return draw();
}

function draw() {
  const button = (run, text, work) => html('button', { 'data-key': `${text}/${run.id}`, onclick: action(work) }, text);
  show('run-table', table(['Compare', 'Id', 'Name', 'Kind', 'Settings', 'Status', 'Readings', 'Actions'], runs.map(run => [
    run.kind === 'run' && html('input', {
      type: 'checkbox', 'data-key': run.id, 'aria-label': `Compare ${run.id}`, checked: chosen.includes(run.id) && '', onchange: action(event => choose(run, event.target.checked)),
    }),
    run.id, run.name, run.kind, run.settings, html('span', { class: run.status === 'failed' && 'bad', title: run.message ?? false }, run.status), run.readings.toLocaleString('en'),
    [
      hasResult(run.kind) && button(run, 'Show', () => openResult(run.id)),
      button(run, 'Report', () => downloadReport(run.id)),
      button(run, 'Data', () => downloadData(run.id, byId('data-format').value)),
      ['interrupted', 'failed'].includes(run.status) && run.kind !== 'manual'
        && button(run, 'Resume', () => send('POST', 'jobs', { resume: run.id })),
    ]]),
  'No runs yet.'));
  return compare();
}

export async function showHistory() {
  runs = await get('runs');
  chosen = chosen.filter(id => runs.some(run => run.id === id));
  await draw();
}

// The History view: a row for each stored run, and the rates of the two flights that are ticked.

import { get, send } from './api.js';
import { button, byId, fixed, handler, hint, html, setContent, table } from './dom.js';
import { downloadData, downloadReport } from './files.js';
import { SERIES_COLOURS } from './plots.js';
import { ratesOverTime } from './rate-plots.js';
import { hasResult, openResult } from './results.js';

const RUN_HEADERS = ['Compare', 'Id', 'Name', 'Kind', 'Settings', 'Status', 'Readings', 'Actions'];
const COMPARISON_HEADERS = ['Run', 'Id', 'Name', 'Minimum (bit/s/Hz)', 'Mean (bit/s/Hz)'];
const COMPARISON_LETTERS = ['A', 'B'];

let runs = [];
let comparedIds = [];

function averageRate(rates, key) {
  const known = rates.map(rate => rate[key]).filter(value => value !== null);
  return known.length > 0 ? known.reduce((sum, value) => sum + value) / known.length : null;
}

async function loadFlight(id, index) {
  const run = runs.find(candidate => candidate.id === id);
  const rates = await get(`runs/${id}/rates`);
  return { run, rates, letter: COMPARISON_LETTERS[index], colour: SERIES_COLOURS[index] };
}

function comparisonPlot(flights, title, key) {
  const series = flights.map(({ letter, colour, rates }) => ({
    name: `run ${letter}`,
    colour,
    points: rates.map(rate => [rate.time, rate[key]]),
  }));
  return html('div', {}, html('h2', {}, title), ratesOverTime(title, series, 0));
}

const comparisonRow = ({ letter, run, rates }) => [
  letter,
  run.id,
  run.name,
  fixed(averageRate(rates, 'measured_min'), 3),
  fixed(averageRate(rates, 'measured_mean'), 3),
];

async function showComparison() {
  const flights = await Promise.all(comparedIds.map(loadFlight));
  if (flights.length === 0) {
    setContent('comparison', hint('Tick two runs below to compare them.'));
    return;
  }

  setContent('comparison',
    html('div', { class: 'columns' },
      comparisonPlot(flights, 'Measured minimum rate', 'measured_min'),
      comparisonPlot(flights, 'Measured mean rate', 'measured_mean')),
    table(COMPARISON_HEADERS, flights.map(comparisonRow)));
}

// Ticking a third run unticks the first.
function setCompared(run, isTicked) {
  comparedIds = comparedIds.filter(id => id !== run.id);
  if (isTicked) comparedIds = [...comparedIds, run.id].slice(-COMPARISON_LETTERS.length);
  return draw();
}

const compareBox = run => html('input', {
  type: 'checkbox',
  'data-key': run.id,
  'aria-label': `Compare ${run.id}`,
  checked: comparedIds.includes(run.id) && '',
  onchange: handler(event => setCompared(run, event.target.checked)),
});

function runButtons(run) {
  const runButton = (text, work) => button(text, work, `${text}/${run.id}`);
  const isResumable = ['interrupted', 'failed'].includes(run.status) && run.kind !== 'manual';
  return [
    hasResult(run.kind) && runButton('Show', () => openResult(run.id)),
    runButton('Report', () => downloadReport(run.id)),
    runButton('Data', () => downloadData(run.id, byId('data-format').value)),
    isResumable && runButton('Resume', () => send('POST', 'jobs', { resume: run.id })),
  ];
}

const runRow = run => [
  run.kind === 'run' && compareBox(run),
  run.id,
  run.name,
  run.kind,
  run.settings,
  html('span', { class: run.status === 'failed' && 'bad', title: run.message ?? false }, run.status),
  run.readings.toLocaleString('en'),
  runButtons(run),
];

function draw() {
  setContent('run-table', table(RUN_HEADERS, runs.map(runRow), 'No runs yet.'));
  return showComparison();
}

export async function showHistory() {
  runs = await get('runs');
  comparedIds = comparedIds.filter(id => runs.some(run => run.id === id));
  await draw();
}

// The Measure view: a form made from the options that a procedure declares, its jobs, and the result of the last.

import { get, send } from './api.js';
import { byId, handler, html, setContent } from './dom.js';
import { onFileChosen, uploadPatterns } from './files.js';
import { jobTable } from './jobs.js';
import { hasResult, showResult } from './results.js';
import { editedPatterns } from './surfaces.js';

const MOST_JOBS_LISTED = 5;

const form = byId('measure-form');
let aps;
let procedures;
let chosenFile;

// The job whose result is to be shown when it completes.
let awaitedJobId;

const chosenProcedure = () => procedures[form.elements.procedure.selectedIndex];

const optionField = ({ name, example, description }) => html('label', {},
  name,
  html('input', { 'data-option': name, placeholder: `e.g. ${example}`, autocomplete: 'off' }),
  html('small', {}, description));

function showFields() {
  const procedure = chosenProcedure();
  byId('procedure-description').textContent = procedure.description;
  byId('pattern-source').hidden = !procedure.takes_patterns;
  setContent('procedure-options', procedure.options.map(optionField));
}

function fileToMeasure(ap) {
  if (form.elements.source.value === 'file') {
    if (!chosenFile) throw new Error('Choose a pattern file first.');
    return chosenFile;
  }

  const edited = editedPatterns();
  if (edited?.ap !== ap) {
    throw new Error(`Draw or steer a pattern for ${aps[ap].name} in the Surfaces view first, or choose a file.`);
  }
  return edited.file;
}

async function startJob() {
  const { surface, gate, runName } = form.elements;
  const procedure = chosenProcedure();
  const filledFields = [...form.querySelectorAll('[data-option]')].filter(field => field.value.trim());
  const request = {
    kind: procedure.name,
    ap: surface.selectedIndex,
    name: runName.value || null,
    gate: gate.value.trim() || null,
    options: Object.fromEntries(filledFields.map(field => [field.dataset.option, field.value.trim()])),
    pattern_list: null,
  };
  if (procedure.takes_patterns) {
    const list = await uploadPatterns(request.ap, fileToMeasure(request.ap));
    request.pattern_list = list.id;
  }

  const job = await send('POST', 'jobs', request);
  awaitedJobId = job.id;
}

async function choosePatternFile(file) {
  // The bytes are kept, since the file on the disk may change before the job is queued.
  const bytes = new Blob([await file.arrayBuffer()]);
  const list = await uploadPatterns(form.elements.surface.selectedIndex, bytes);
  chosenFile = bytes;
  form.elements.source.value = 'file';
  byId('pattern-file-name').textContent = [`${file.name}: ${list.count} patterns.`, ...list.notes].join(' ');
}

export async function showMeasure(bench, state) {
  // The bench is fetched again at each connection.
  if (aps !== bench.aps) {
    const allProcedures = await get('procedures');
    procedures = allProcedures.filter(procedure => procedure.on_one_surface);
    aps = bench.aps;
    form.elements.procedure.replaceChildren(...procedures.map(procedure => html('option', {}, procedure.name)));
    form.elements.surface.replaceChildren(...aps.map(ap => html('option', {}, ap.name)));
    showFields();
  }

  const jobs = state.jobs.filter(job => hasResult(job.kind));
  setContent('measure-jobs', jobTable(state, jobs.slice(-MOST_JOBS_LISTED)));
  const awaitedJob = state.jobs.find(job => job.id === awaitedJobId);
  if (awaitedJob?.status === 'completed') {
    awaitedJobId = undefined;
    await showResult(awaitedJob.run_id);
  }
}

form.elements.procedure.addEventListener('change', showFields);
form.addEventListener('submit', handler(startJob));
onFileChosen('pattern-file', choosePatternFile);

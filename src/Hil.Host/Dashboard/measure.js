import { get, send } from './api.js';
import { action, byId, html, show } from './dom.js';
import { onFile, uploadPatterns } from './files.js';
import { jobTable } from './jobs.js';
import { hasResult, showResult } from './results.js';
import { editedPatterns } from './surfaces.js';

const form = byId('measure-form');
let aps, procedures, uploaded, awaited;

const chosen = () => procedures[form.elements.procedure.selectedIndex];

function showFields() {
  const procedure = chosen();
  byId('procedure-description').textContent = procedure.description;
  byId('pattern-source').hidden = !procedure.takes_patterns;
  show('procedure-options', procedure.options.map(({ name, example, description }) => html('label', {}, name,
    html('input', { 'data-option': name, placeholder: `e.g. ${example}`, autocomplete: 'off' }),
    html('small', {}, description))));
}

async function patternList(ap) {
  if (form.elements.source.value === 'file') {
    if (!uploaded) throw new Error('Choose a pattern file first.');
    return (await uploadPatterns(ap, uploaded)).id;
  }
  const edited = editedPatterns();
  if (edited?.ap !== ap) throw new Error(`Draw or steer a pattern for ${aps[ap].name} in the Surfaces view first, or choose a file.`);
  return (await uploadPatterns(ap, edited.file)).id;
}

async function start() {
  const { surface, gate, runName } = form.elements;
  const fields = [...form.querySelectorAll('[data-option]')].filter(field => field.value.trim());
  const job = await send('POST', 'jobs', {
    kind: chosen().name,
    ap: surface.selectedIndex,
    name: runName.value || null,
    gate: gate.value.trim() || null,
    options: Object.fromEntries(fields.map(field => [field.dataset.option, field.value.trim()])),
    pattern_list: chosen().takes_patterns ? await patternList(surface.selectedIndex) : null,
  });
  awaited = job.id;
}

export async function showMeasure(bench, state) {
  if (aps !== bench.aps) {
    procedures = (await get('procedures')).filter(procedure => procedure.on_one_surface);
    aps = bench.aps;
    form.elements.procedure.replaceChildren(...procedures.map(procedure => html('option', {}, procedure.name)));
    form.elements.surface.replaceChildren(...aps.map(ap => html('option', {}, ap.name)));
    showFields();
  }
  show('measure-jobs', jobTable(state, state.jobs.filter(job => hasResult(job.kind)).slice(-5)));
  const ended = state.jobs.find(job => job.id === awaited && job.status === 'completed');
  if (ended) {
    awaited = undefined;
    await showResult(ended.run_id);
  }
}

form.elements.procedure.addEventListener('change', showFields);
form.addEventListener('submit', action(start));
onFile('pattern-file', async file => {
  // The bytes are kept, since the file on the disk may change before the job is queued.
  const bytes = new Blob([await file.arrayBuffer()]);
  const list = await uploadPatterns(form.elements.surface.selectedIndex, bytes);
  uploaded = bytes;
  form.elements.source.value = 'file';
  byId('pattern-file-name').textContent = [`${file.name}: ${list.count} patterns.`, ...list.notes].join(' ');
});

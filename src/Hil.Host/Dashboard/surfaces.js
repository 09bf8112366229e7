// The Surfaces view: choose an AP, draw or steer a pattern for it, see the predicted beam, and take readings.

import { get, send } from './api.js';
import { beamFigure } from './beam.js';
import { byId, fixed, handler, html, setContent, showError, warning } from './dom.js';
import { PatternEditor } from './editor.js';
import { onFileChosen, patternFile, saveFile, uploadPatterns } from './files.js';
import { LEVEL_PALETTE, paintMap, surfaceMap } from './maps.js';
import { gigahertz } from './numbers.js';
import { describePlace, showSetup, sourceDirection, tunedHertz } from './setup.js';
import { describeSteered, readSteerForm } from './steering.js';

const READ_EVERY_MS = 400;

const keepReading = byId('live');
const editor = new PatternEditor(handler(() => edit(editor.levels)));

let aps;
let selectedAp = 0;

// The pattern that each AP held last, and the state's version of them.
let heldPatterns;
let drawnVersion;

let isEdited = false;
let isReading = false;
let beamRequestCount = 0;

// The beams and nulls that Steer was asked for, and the nominal hologram for them. Any other edit clears it.
let steering;

/** The editor's pattern as a file, after Steer with the hologram too, for the Measure view. */
export function editedPatterns() {
  if (editor.levels.length === 0) return undefined;
  const patterns = steering
    ? [{ name: 'steered', levels: editor.levels }, { name: 'nominal hologram', levels: steering.hologram }]
    : [{ name: 'edited', levels: editor.levels }];
  return { ap: selectedAp, file: patternFile(patterns) };
}

function beamMarks() {
  const marksOf = (directions, kind) => directions.map(direction => ({ direction, kind }));
  const source = sourceDirection();
  return [
    ...marksOf(steering?.beams ?? [], 'target'),
    ...marksOf(steering?.nulls ?? [], 'null'),
    ...marksOf(source ? [source] : [], 'source'),
  ];
}

async function showBeam() {
  if (editor.levels.length === 0) return;
  const requestNumber = ++beamRequestCount;
  const hertz = tunedHertz() ?? aps[selectedAp].frequency_hz;
  const beam = await send('POST', `aps/${selectedAp}/beam?frequency_hz=${hertz}`, { levels: editor.levels });
  const isSuperseded = requestNumber !== beamRequestCount;
  if (isSuperseded) return;

  const model = beam.calibrated ? 'calibration' : 'drawing';
  byId('beam-source').textContent = `predicted by the ${model}, at ${gigahertz(hertz, 3)} GHz`;
  setContent('beam', beamFigure(beam, beamMarks()));
}

function clearReading() {
  byId('reading').textContent = '';
  byId('reading-place').textContent = '';
}

function edit(levels, newSteering) {
  isEdited = true;
  steering = newSteering;
  editor.load(aps[selectedAp], levels);
  if (!steering) setContent('steer-result');
  if (!keepReading.checked) clearReading();
  return showBeam();
}

function thumbnail(ap, index) {
  const map = {
    ...surfaceMap(ap, heldPatterns[index]),
    cellSize: 1,
    palette: LEVEL_PALETTE,
    range: [0, ap.highest_level],
  };
  const attributes = {
    'data-key': index,
    'aria-pressed': String(index === selectedAp),
    onclick: handler(() => selectAp(index)),
  };
  return html('button', attributes, paintMap(html('canvas'), map), ap.name);
}

async function draw() {
  setContent('surface-list', aps.map(thumbnail));

  // A run's next pattern must not wipe what the user is drawing.
  if (isEdited) return;
  byId('editor-name').textContent = aps[selectedAp].name;
  editor.load(aps[selectedAp], heldPatterns[selectedAp]);
  await showBeam();
}

async function selectAp(index) {
  selectedAp = index;
  isEdited = false;
  steering = undefined;
  keepReading.checked = false;
  clearReading();
  setContent('steer-result');
  await draw();
  await showSetup(selectedAp, showBeam);
}

async function applyAndRead() {
  const reading = await send('PUT', `aps/${selectedAp}/pattern`, { levels: editor.levels });
  const phase = reading.phase_deg === null ? '' : `, phase ${fixed(reading.phase_deg, 1)}°`;
  const origin = aps[selectedAp].simulated ? 'simulated' : 'measured';
  byId('reading').textContent = `${fixed(reading.level, 2)} ${reading.unit}${phase} (${origin})`;
  byId('reading-place').textContent = `Read at ${describePlace(reading)}, and kept in run ${reading.run_id}.`;
}

// Each reading switches the source on, so reading stops when the view is left or anything fails.
async function readAgainIfAsked() {
  if (byId('surfaces-view').hidden) keepReading.checked = false;
  if (!keepReading.checked || isReading) return;

  isReading = true;
  try {
    await applyAndRead();
  } catch (error) {
    keepReading.checked = false;
    showError(error);
  }
  isReading = false;
}

async function steer(event) {
  const request = { ...readSteerForm(event.target), frequency_hz: tunedHertz() };
  const [pattern] = await send('POST', `aps/${selectedAp}/steer`, request);
  setContent('steer-result', describeSteered(pattern));
  await edit(pattern.levels, { beams: request.beams, nulls: request.nulls, hologram: pattern.nominal_levels });
}

const setAllLevels = level => edit(editor.levels.map(() => level));

const savePattern = () => saveFile(patternFile([{ name: 'edited', levels: editor.levels }]), 'pattern.csv');

async function loadPattern(file) {
  const list = await uploadPatterns(selectedAp, file);
  await edit(list.first_levels);
  if (list.count > 1) {
    const text = `This is the first of ${list.count} patterns. The Measure view takes them all.`;
    setContent('steer-result', warning(text));
  }
}

export async function showSurfaces(bench, state) {
  // The bench is fetched again at each connection.
  const isNewBench = aps !== bench.aps;
  if (isNewBench || drawnVersion !== state.pattern_version) {
    heldPatterns = await get('patterns');
    if (isNewBench) {
      aps = bench.aps;
      selectedAp = 0;
      isEdited = false;
    }
    drawnVersion = state.pattern_version;
    await draw();
  }
  await showSetup(selectedAp, showBeam);
}

byId('apply').addEventListener('click', handler(applyAndRead));
byId('all-off').addEventListener('click', handler(() => setAllLevels(0)));
byId('all-on').addEventListener('click', handler(() => setAllLevels(aps[selectedAp].highest_level)));
byId('steer-form').addEventListener('submit', handler(steer));
byId('save-pattern').addEventListener('click', savePattern);
onFileChosen('load-pattern', loadPattern);
setInterval(readAgainIfAsked, READ_EVERY_MS);

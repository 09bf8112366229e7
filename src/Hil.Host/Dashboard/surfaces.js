import { get, send } from './api.js';
import { beamFigure } from './beam.js';
import { action, byId, complain, fixed, html, show, warning } from './dom.js';
import { Editor } from './editor.js';
import { onFile, patternFile, save, uploadPatterns } from './files.js';
import { LEVELS, onSurface, paint } from './maps.js';
import { showSetup, sourceDirection, tunedHertz, where } from './setup.js';

const READ_EVERY_MS = 400;
let aps, patterns, drawn, selected = 0, edited = false, beamTurn = 0, reading = false;

// What Steer was asked, and the drawing's hologram for it. Any other edit ends it.
let steered;

const editor = new Editor(action(() => edit(editor.levels)));

/** The editor's pattern, and after Steer the hologram too, for the Measure view. */
export const editedPatterns = () => editor.levels.length === 0 ? undefined : {
  ap: selected,
  file: patternFile(steered ? [['steered', editor.levels], ['nominal hologram', steered.hologram]] : [['edited', editor.levels]]),
};

async function showBeam() {
  if (editor.levels.length === 0) return;
  const turn = ++beamTurn;
  const hertz = tunedHertz() ?? aps[selected].frequency_hz;
  const beam = await send('POST', `aps/${selected}/beam?frequency_hz=${hertz}`, { levels: editor.levels });
  if (turn !== beamTurn) return;
  byId('beam-source').textContent = `predicted by the ${beam.calibrated ? 'calibration' : 'drawing'}, at ${+(hertz / 1e9).toFixed(3)} GHz`;
  const marks = [
    ...(steered?.beams ?? []).map(direction => [direction, 'target']),
    ...(steered?.nulls ?? []).map(direction => [direction, 'null']),
    [sourceDirection(), 'source']];
  show('beam', beamFigure(beam, marks.filter(([direction]) => direction)));
}

function forgetReading() {
  byId('reading').textContent = '';
  byId('reading-place').textContent = '';
}

function edit(levels, request) {
  [edited, steered] = [true, request];
  editor.load(aps[selected], levels);
  if (!request) show('steer-result');
  if (!byId('live').checked) forgetReading();
  return showBeam();
}

function draw() {
  show('surface-list', aps.map((ap, l) => html('button', { 'data-key': l, 'aria-pressed': String(l === selected), onclick: action(() => select(l)) },
    paint(html('canvas'), { ...onSurface(ap, patterns[l]), cell: 1, palette: LEVELS, range: [0, ap.highest_level] }), ap.name)));
  // A run's next pattern must not wipe what the user is drawing.
  if (edited) return undefined;
  byId('editor-name').textContent = aps[selected].name;
  editor.load(aps[selected], patterns[selected]);
  return showBeam();
}

async function select(ap) {
  [selected, edited, steered, byId('live').checked] = [ap, false, undefined, false];
  forgetReading();
  show('steer-result');
  await draw();
  await showSetup(selected, showBeam);
}

async function read() {
  const result = await send('PUT', `aps/${selected}/pattern`, { levels: editor.levels });
  const phase = result.phase_deg === null ? '' : `, phase ${fixed(result.phase_deg, 1)}°`;
  byId('reading').textContent = `${fixed(result.level, 2)} ${result.unit}${phase} (${aps[selected].simulated ? 'simulated' : 'measured'})`;
  byId('reading-place').textContent = `Read at ${where(result)}, and kept in run ${result.run_id}.`;
}

/** "10,0; -40,90" as pairs of theta and phi. The service refuses what is not. */
const directions = text => text.split(';').filter(pair => pair.trim()).map(pair => {
  const angles = pair.split(',').map(angle => angle.trim() === '' ? NaN : Number(angle));
  if (!angles.every(Number.isFinite)) throw new Error(`"${pair.trim()}" is no direction; write θ,φ in degrees, such as -20,0.`);
  return angles.length === 1 ? [angles[0], 0] : angles;
});

async function steer({ target: { elements } }) {
  const beams = [[elements.theta.valueAsNumber, elements.phi.valueAsNumber], ...directions(elements.beams.value)];
  const nulls = directions(elements.nulls.value);
  const sidelobes = elements.sidelobes.value === '' ? null : elements.sidelobes.valueAsNumber;
  const request = { beams, nulls, sidelobes_db: sidelobes, frequency_hz: tunedHertz() };
  const [best] = await send('POST', `aps/${selected}/steer`, request);
  const levels = values => `${values.map(level => fixed(level, 1)).join(' and ')} ${best.unit}`;
  show('steer-result',
    html('p', {}, `Predicted: ${levels(best.beams_db)}, against ${levels(best.nominal_beams_db)} for the nominal hologram.`,
      nulls.length > 0 && ` Nulls: ${levels(best.nulls_db)}.`,
      best.sidelobe_db !== null && ` Highest sidelobe: ${fixed(best.sidelobe_db, 1)} dB.`),
    best.warnings.map(warning));
  await edit(best.levels, { beams, nulls, hologram: best.nominal_levels });
}

export async function showSurfaces(bench, state) {
  if (aps !== bench.aps || drawn !== state.pattern_version) {
    patterns = await get('patterns');
    if (aps !== bench.aps) [aps, selected, edited] = [bench.aps, 0, false];
    drawn = state.pattern_version;
    await draw();
  }
  await showSetup(selected, showBeam);
}

byId('apply').addEventListener('click', action(read));
byId('all-off').addEventListener('click', action(() => edit(editor.levels.map(() => 0))));
byId('all-on').addEventListener('click', action(() => edit(editor.levels.map(() => aps[selected].highest_level))));
byId('steer-form').addEventListener('submit', action(steer));
byId('save-pattern').addEventListener('click', () => save(patternFile([['edited', editor.levels]]), 'pattern.csv'));
onFile('load-pattern', async file => {
  const list = await uploadPatterns(selected, file);
  await edit(list.first_levels);
  if (list.count > 1) show('steer-result', warning(`This is the first of ${list.count} patterns. The Measure view takes them all.`));
});

// Each reading switches the source on, so reading stops when the view is left or anything fails.
setInterval(async () => {
  if (byId('surfaces-view').hidden) byId('live').checked = false;
  if (!byId('live').checked || reading) return;
  reading = true;
  await read().catch(error => {
    byId('live').checked = false;
    complain(error);
  });
  reading = false;
}, READ_EVERY_MS);

import { get, send } from './api.js';
import { action, byId, complain, fixed, hint, html, show } from './dom.js';
import { Editor } from './editor.js';
import { LEVELS, MAGNITUDE, figure, onSurface, paint } from './maps.js';

const READ_EVERY_MS = 400;
let aps, patterns, drawn, selected = 0, edited = false, beamTurn = 0, reading = false;

const editor = new Editor(action(() => edit(editor.levels)));

async function showBeam() {
  const turn = ++beamTurn;
  const beam = await send('POST', `aps/${selected}/beam`, { levels: editor.levels });
  if (turn !== beamTurn) return;
  byId('beam-source').textContent = `predicted by the ${beam.calibrated ? 'calibrated' : 'nominal'} model`;
  show('beam', figure('dB against the peak', { values: beam.gain_db, columns: beam.size, palette: MAGNITUDE, range: [-30, 0], cell: 2 }, true),
    hint('Broadside is at the centre and the horizon at the rim; +x is right and +y up.'));
}

function edit(levels) {
  edited = true;
  editor.load(aps[selected], levels);
  if (!byId('live').checked) byId('reading').textContent = '';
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

function select(ap) {
  [selected, edited, byId('live').checked, byId('reading').textContent] = [ap, false, false, ''];
  return draw();
}

async function read() {
  const result = await send('PUT', `aps/${selected}/pattern`, { levels: editor.levels });
  const phase = result.phase_deg === null ? '' : ` at ${fixed(result.phase_deg, 1)}°`;
  byId('reading').textContent = `${fixed(result.level, 2)} ${result.unit}${phase} (${aps[selected].simulated ? 'simulated' : 'measured'})`;
}

export async function showSurfaces(bench, state) {
  if (aps === bench.aps && drawn === state.pattern_version) return;
  patterns = await get('patterns');
  if (aps !== bench.aps) [aps, selected, edited] = [bench.aps, 0, false];
  drawn = state.pattern_version;
  await draw();
}

byId('apply').addEventListener('click', action(read));
byId('all-off').addEventListener('click', action(() => edit(editor.levels.map(() => 0))));
byId('all-on').addEventListener('click', action(() => edit(editor.levels.map(() => aps[selected].highest_level))));
byId('steer-form').addEventListener('submit', action(async event => {
  const { theta, phi } = event.target.elements;
  await edit((await get(`aps/${selected}/hologram?theta_deg=${theta.valueAsNumber}&phi_deg=${phi.valueAsNumber}`)).levels);
}));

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

import { get, send } from './api.js';
import { action, byId, fixed, hint, html, show, warning } from './dom.js';
import { download, onFile } from './files.js';
import { SIGNED, onSurface, figure } from './maps.js';

const choice = byId('calibration-ap');
let aps, drawn;

const symmetric = values => {
  const reach = +Math.max(0.1, ...values.map(value => Math.abs(value ?? 0))).toPrecision(2);
  return [-reach, reach];
};

async function showMaps() {
  const ap = aps[choice.selectedIndex];
  const maps = await get(`aps/${choice.selectedIndex}/calibration`);
  byId('calibration-summary').textContent = maps === null
    ? 'This surface has no calibration yet. Queue one in the Hall view.'
    : `Model: ${maps.model}. Validation error ${fixed(maps.validation_nmse_db, 1)} dB. Dead or stuck elements (crossed): ${maps.faulty_elements.join(', ') || 'none'}.`;
  const measured = maps?.measured && `Measured ${new Date(maps.measured).toLocaleString()}${maps.run_id ? ` in run ${maps.run_id}` : ''}. `;
  show('calibration-notes', maps && [hint(`${measured ?? ''}Steering and the next job use it.`), maps.warnings.map(warning)]);
  byId('save-calibration').hidden = maps === null;
  const map = (title, values) => figure(title, { ...onSurface(ap, values, maps.faulty_elements), palette: SIGNED, range: symmetric(values) });
  show('calibration-maps', maps && [map('gain against nominal (dB)', maps.gain_db), map('phase against nominal (deg)', maps.phase_deg)]);
}

export async function showCalibration(bench, state) {
  if (aps !== bench.aps) {
    [aps, drawn] = [bench.aps, undefined];
    show('calibration-ap', aps.map(ap => html('option', {}, ap.name)));
    choice.selectedIndex = 0;
  }
  show('calibration-progress', state.calibrations.length === 0 ? hint('No calibration has run since the service started.') : state.calibrations.map(c => html('label', {},
    `${aps[c.ap].name}: ${c.validation_nmse_db === null ? `${c.done} of ${c.total} readings` : `fitted, ${fixed(c.validation_nmse_db, 1)} dB`}`,
    html('progress', { value: c.validation_nmse_db === null ? c.done : c.total, max: c.total }))));
  if (drawn !== state.calibration_version) {
    await showMaps();
    drawn = state.calibration_version;
  }
}

choice.addEventListener('change', action(showMaps));
byId('save-calibration').addEventListener('click', action(() =>
  download(`aps/${choice.selectedIndex}/calibration/file`, `ap${choice.selectedIndex}.cal.json`)));
onFile('load-calibration', file => send('PUT', `aps/${choice.selectedIndex}/calibration/file`, file));

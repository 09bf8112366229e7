// The Calibration view: the feeder maps of the calibration in force, and the progress of any that is being measured.

import { get, send } from './api.js';
import { byId, fixed, handler, hint, html, setContent, warning } from './dom.js';
import { download, onFileChosen } from './files.js';
import { DIVERGING_PALETTE, mapFigure, surfaceMap } from './maps.js';

const apChoice = byId('calibration-ap');
let aps;
let drawnVersion;

const calibrationPath = () => `aps/${apChoice.selectedIndex}/calibration`;

function symmetricRange(values) {
  const largest = Math.max(0.1, ...values.map(value => Math.abs(value ?? 0)));
  const limit = Number(largest.toPrecision(2));
  return [-limit, limit];
}

function describeFit(calibration) {
  const faulty = calibration.faulty_elements.join(', ') || 'none';
  return `Model: ${calibration.model}. Validation error ${fixed(calibration.validation_nmse_db, 1)} dB. `
    + `Dead or stuck elements (crossed): ${faulty}.`;
}

function describeOrigin({ measured, run_id: runId }) {
  if (!measured) return '';
  const inRun = runId ? ` in run ${runId}` : '';
  return `Measured ${new Date(measured).toLocaleString()}${inRun}. `;
}

async function showMaps() {
  const ap = aps[apChoice.selectedIndex];
  const calibration = await get(calibrationPath());
  byId('save-calibration').hidden = calibration === null;
  if (calibration === null) {
    byId('calibration-summary').textContent = 'This surface has no calibration yet. Queue one in the Hall view.';
    setContent('calibration-notes');
    setContent('calibration-maps');
    return;
  }

  const feederMap = (title, values) => mapFigure(title, {
    ...surfaceMap(ap, values, calibration.faulty_elements),
    palette: DIVERGING_PALETTE,
    range: symmetricRange(values),
  });
  byId('calibration-summary').textContent = describeFit(calibration);
  setContent('calibration-notes',
    hint(`${describeOrigin(calibration)}Steering and the next job use it.`),
    calibration.warnings.map(warning));
  setContent('calibration-maps',
    feederMap('gain against nominal (dB)', calibration.gain_db),
    feederMap('phase against nominal (deg)', calibration.phase_deg));
}

function progressBar({ ap, done, total, validation_nmse_db: errorDb }) {
  const isFitted = errorDb !== null;
  const status = isFitted ? `fitted, ${fixed(errorDb, 1)} dB` : `${done} of ${total} readings`;
  const bar = html('progress', { value: isFitted ? total : done, max: total });
  return html('label', {}, `${aps[ap].name}: ${status}`, bar);
}

export async function showCalibration(bench, state) {
  // The bench is fetched again at each connection.
  if (aps !== bench.aps) {
    aps = bench.aps;
    drawnVersion = undefined;
    setContent('calibration-ap', aps.map(ap => html('option', {}, ap.name)));
    apChoice.selectedIndex = 0;
  }

  const bars = state.calibrations.map(progressBar);
  setContent('calibration-progress', bars.length ? bars : hint('No calibration has run since the service started.'));
  if (drawnVersion !== state.calibration_version) {
    await showMaps();
    drawnVersion = state.calibration_version;
  }
}

const saveCalibration = () => download(`${calibrationPath()}/file`, `ap${apChoice.selectedIndex}.cal.json`);

apChoice.addEventListener('change', handler(showMaps));
byId('save-calibration').addEventListener('click', handler(saveCalibration));
onFileChosen('load-calibration', file => send('PUT', `${calibrationPath()}/file`, file));

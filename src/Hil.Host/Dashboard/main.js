import { SignInNeeded, follow, get } from './api.js';
import { showCalibration } from './calibration.js';
import { showDevices } from './devices.js';
import { action, byId, complain } from './dom.js';
import { showHall } from './hall.js';
import { showHistory } from './history.js';
import { showMeasure } from './measure.js';
import { showSurfaces } from './surfaces.js';

const VIEWS = {
  hall: showHall, devices: showDevices, surfaces: showSurfaces, measure: showMeasure, calibration: showCalibration, history: showHistory,
};
let bench, state, drawing = false, stale = false;

// Only the visible view is drawn, one drawing at a time, always from the newest state.
async function draw() {
  const current = Object.keys(VIEWS).find(name => `#${name}` === location.hash) ?? 'hall';
  for (const name of Object.keys(VIEWS)) byId(`${name}-view`).hidden = name !== current || !state;
  for (const link of document.querySelectorAll('nav a')) link.ariaCurrent = link.hash === `#${current}` ? 'page' : null;
  stale = drawing;
  if (drawing || !state) return;
  drawing = true;
  await VIEWS[current](bench, state).catch(complain);
  drawing = false;
  if (stale) draw();
}

function connection(text, good) {
  Object.assign(byId('connection'), { textContent: text, className: good ? 'good' : 'bad' });
}

addEventListener('hashchange', draw);
byId('sign-in').addEventListener('submit', action(() => sessionStorage.setItem('token', byId('token').value.trim())));

follow({
  async onConnect() {
    bench = await get('bench');
    byId('bench-name').textContent = bench.name;
    byId('sign-in').hidden = true;
    complain(null);
  },
  onState(latest) {
    state = latest;
    connection(state.silent_devices ? `connected, ${state.silent_devices} devices silent` : 'connected', !state.silent_devices);
    byId('rf-lamp').hidden = !state.rf_on;
    draw();
  },
  onLoss(error) {
    byId('sign-in').hidden = !(error instanceof SignInNeeded);
    connection(error instanceof SignInNeeded ? 'token needed' : 'connection lost, retrying', false);
  },
});

// Follows the service's state, and draws the view that the address names.

import { SignInNeeded, followEvents, get } from './api.js';
import { showCalibration } from './calibration.js';
import { showDevices } from './devices.js';
import { byId, handler, showError } from './dom.js';
import { showHall } from './hall.js';
import { showHistory } from './history.js';
import { showMeasure } from './measure.js';
import { showSurfaces } from './surfaces.js';

const VIEWS = {
  hall: showHall,
  devices: showDevices,
  surfaces: showSurfaces,
  measure: showMeasure,
  calibration: showCalibration,
  history: showHistory,
};

let bench;
let state;
let isDrawing = false;
let needsRedraw = false;

function revealView(view) {
  for (const name of Object.keys(VIEWS)) {
    byId(`${name}-view`).hidden = name !== view || !state;
  }
  for (const link of document.querySelectorAll('nav a')) {
    link.ariaCurrent = link.hash === `#${view}` ? 'page' : null;
  }
}

// Only the visible view is drawn, always from the newest state, and never twice at once.
async function draw() {
  const view = Object.keys(VIEWS).find(name => `#${name}` === location.hash) ?? 'hall';
  revealView(view);
  needsRedraw = isDrawing;
  if (isDrawing || !state) return;

  isDrawing = true;
  await VIEWS[view](bench, state).catch(showError);
  isDrawing = false;
  if (needsRedraw) draw();
}

function showConnection(text, className) {
  byId('connection').textContent = text;
  byId('connection').className = className;
}

async function onConnect() {
  bench = await get('bench');
  byId('bench-name').textContent = bench.name;
  byId('sign-in').hidden = true;
  showError(null);
}

function onState(newest) {
  state = newest;
  if (state.silent_devices > 0) showConnection(`connected, ${state.silent_devices} devices silent`, 'bad');
  else showConnection('connected', 'good');
  byId('rf-lamp').hidden = !state.rf_on;
  draw();
}

function onLoss(error) {
  const needsToken = error instanceof SignInNeeded;
  byId('sign-in').hidden = !needsToken;
  showConnection(needsToken ? 'token needed' : 'connection lost, retrying', 'bad');
}

addEventListener('hashchange', draw);
byId('sign-in').addEventListener('submit', handler(() => sessionStorage.setItem('token', byId('token').value.trim())));
followEvents({ onConnect, onState, onLoss });

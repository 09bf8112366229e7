// "Bench" in the Surfaces view: shows and sets the turntable's angles, the frequency and RF for one AP.

import { get, send } from './api.js';
import { byId, fixed, handler } from './dom.js';
import { gigahertz } from './numbers.js';

// By the setup's rf, which is null where the bench has no source to switch.
const RF_STATES = { true: 'RF on', false: 'RF off', null: 'RF not under control' };

let ap;
let shownSetup;
let onMovedOrTuned;

/** The angles and the frequency of a setup or a reading, as text. */
export function describePlace({ theta_deg: theta, phi_deg: phi, frequency_hz: hertz }) {
  const angles = theta === null ? 'angle not known' : `θ = ${fixed(theta, 1)}°, φ = ${fixed(phi, 1)}°`;
  return `${angles}, ${gigahertz(hertz, 6)} GHz`;
}

/** Where the source stands, as [theta, phi] in degrees; undefined when that is not known. */
export function sourceDirection() {
  return Number.isFinite(shownSetup?.theta_deg) ? [shownSetup.theta_deg, shownSetup.phi_deg] : undefined;
}

export const tunedHertz = () => shownSetup?.frequency_hz;

async function draw(setup) {
  const hasMoved = setup.theta_deg !== shownSetup?.theta_deg || setup.phi_deg !== shownSetup?.phi_deg;
  const isRetuned = setup.frequency_hz !== shownSetup?.frequency_hz;
  shownSetup = setup;

  // Otherwise the field keeps what the user is typing.
  if (isRetuned) byId('frequency-form').elements.gigahertz.value = gigahertz(setup.frequency_hz, 9);
  const subject = setup.has_turntable ? 'Table' : 'Source';
  byId('setup').textContent = `${subject}: ${describePlace(setup)}, ${RF_STATES[setup.rf]}`;
  byId('table-form').hidden = !setup.has_turntable;
  byId('rf').hidden = setup.rf === null;
  byId('rf').textContent = setup.rf ? 'Switch RF off' : 'Switch RF on';
  if (hasMoved || isRetuned) await onMovedOrTuned();
}

/** From now on the forms act on this AP, and the callback is called when its angles or its frequency change. */
export async function showSetup(selectedAp, callback) {
  ap = selectedAp;
  onMovedOrTuned = callback;
  await draw(await get(`aps/${ap}/setup`));
}

async function changeSetup(changes) {
  await draw(await send('PUT', `aps/${ap}/setup`, changes));
}

function turnTable(event) {
  const { tableTheta, tablePhi } = event.target.elements;
  return changeSetup({ theta_deg: tableTheta.valueAsNumber, phi_deg: tablePhi.valueAsNumber });
}

const tune = event => changeSetup({ frequency_hz: Math.round(event.target.elements.gigahertz.valueAsNumber * 1e9) });

byId('table-form').addEventListener('submit', handler(turnTable));
byId('frequency-form').addEventListener('submit', handler(tune));
byId('rf').addEventListener('click', handler(() => changeSetup({ rf: !shownSetup.rf })));

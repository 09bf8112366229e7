import { get, send } from './api.js';
import { action, byId, fixed } from './dom.js';

let ap, shown, onChange;

export const where = ({ theta_deg: theta, phi_deg: phi, frequency_hz: hertz }) =>
  `${theta === null ? 'angle not known' : `θ = ${fixed(theta, 1)}°, φ = ${fixed(phi, 1)}°`}, ${+(hertz / 1e9).toFixed(6)} GHz`;

/** Where the source stands, as [theta, phi]; undefined when that is not known. */
export const sourceDirection = () => Number.isFinite(shown?.theta_deg) ? [shown.theta_deg, shown.phi_deg] : undefined;

export const tunedHertz = () => shown?.frequency_hz;

function display(setup) {
  const moved = ['theta_deg', 'phi_deg', 'frequency_hz'].some(key => setup[key] !== shown?.[key]);
  if (setup.frequency_hz !== shown?.frequency_hz) {
    byId('frequency-form').elements.gigahertz.value = +(setup.frequency_hz / 1e9).toFixed(9);
  }
  shown = setup;
  const rf = { true: 'RF on', false: 'RF off', null: 'RF not under control' }[setup.rf];
  byId('setup').textContent = `${setup.has_turntable ? 'Table' : 'Source'}: ${where(setup)}, ${rf}`;
  byId('table-form').hidden = !setup.has_turntable;
  Object.assign(byId('rf'), { hidden: setup.rf === null, textContent: setup.rf ? 'Switch RF off' : 'Switch RF on' });
  return moved && onChange();
}

export async function showSetup(selected, whenMoved) {
  [ap, onChange] = [selected, whenMoved];
  await display(await get(`aps/${ap}/setup`));
}

async function change(body) {
  await display(await send('PUT', `aps/${ap}/setup`, body));
}

byId('table-form').addEventListener('submit', action(({ target: { elements } }) =>
  change({ theta_deg: elements.tableTheta.valueAsNumber, phi_deg: elements.tablePhi.valueAsNumber })));
byId('frequency-form').addEventListener('submit', action(({ target: { elements } }) =>
  change({ frequency_hz: Math.round(elements.gigahertz.valueAsNumber * 1e9) })));
byId('rf').addEventListener('click', action(() => change({ rf: !shown.rf })));

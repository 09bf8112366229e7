// The Steer form of the Surfaces view: reads the beams and nulls that it asks for, and describes the pattern found.

import { fixed, html, warning } from './dom.js';

// "10,0" as [theta, phi]. Phi defaults to 0, and the service refuses more than two angles.
function parseDirection(text) {
  const angles = text.split(',').map(angle => angle.trim() === '' ? NaN : Number(angle));
  if (!angles.every(Number.isFinite)) {
    throw new Error(`"${text.trim()}" is no direction; write θ,φ in degrees, such as -20,0.`);
  }
  return angles.length === 1 ? [angles[0], 0] : angles;
}

// Such as "10,0; -40,90".
const parseDirections = text => text.split(';').filter(part => part.trim()).map(parseDirection);

/** The body of a request to steer, less its frequency. */
export function readSteerForm({ elements: { theta, phi, beams, nulls, sidelobes } }) {
  return {
    beams: [[theta.valueAsNumber, phi.valueAsNumber], ...parseDirections(beams.value)],
    nulls: parseDirections(nulls.value),
    sidelobes_db: sidelobes.value === '' ? null : sidelobes.valueAsNumber,
  };
}

/** The predicted levels and the warnings of a pattern that the service designed. */
export function describeSteered(pattern) {
  const list = levelsDb => `${levelsDb.map(level => fixed(level, 1)).join(' and ')} ${pattern.unit}`;
  const figures = html('p', {},
    `Predicted: ${list(pattern.beams_db)}, against ${list(pattern.nominal_beams_db)} for the nominal hologram.`,
    pattern.nulls_db.length > 0 && ` Nulls: ${list(pattern.nulls_db)}.`,
    pattern.sidelobe_db !== null && ` Highest sidelobe: ${fixed(pattern.sidelobe_db, 1)} dB.`);
  return [figures, pattern.warnings.map(warning)];
}

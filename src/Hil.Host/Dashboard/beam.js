import { fixed, hint, html, svg } from './dom.js';
import { MAGNITUDE, figure } from './maps.js';

const RANGE_DB = 30;
const HEADROOM_DB = 2;
const RINGS_DEG = [30, 60];

const radians = degrees => degrees * Math.PI / 180;

// Direction cosines, with y downward as SVG has it.
const place = ([theta, phi]) =>
  [Math.sin(radians(theta)) * Math.cos(radians(phi)), -Math.sin(radians(theta)) * Math.sin(radians(phi))];

function marker(direction, kind) {
  const [x, y] = place(direction);
  const shapes = {
    target: 'm-.06 0h.12m-.06 -.06v.12',
    null: 'm-.04 -.04l.08 .08m0 -.08l-.08 .08',
    source: 'm-.05 0a.05 .05 0 1 0 .1 0a.05 .05 0 1 0 -.1 0',
  };
  return svg('path', { class: `mark ${kind}`, d: `M${x} ${y}${shapes[kind]}` });
}

function overlay(marks) {
  const rings = RINGS_DEG.map(theta => {
    const radius = Math.sin(radians(theta));
    return [
      svg('circle', { class: 'ring', r: radius }),
      svg('text', { transform: `translate(.02 ${0.08 - radius}) scale(.006)` }, `${theta}°`)];
  });
  return svg('svg', { class: 'overlay', viewBox: '-1.0125 -1.0125 2.025 2.025', 'aria-hidden': 'true' },
    rings, svg('path', { class: 'ring', d: 'M-1 0H1M0 -1V1' }), marks.map(([direction, kind]) => marker(direction, kind)));
}

/** The colours are absolute levels, so that a weak pattern looks weak. marks: [[[theta, phi], kind]]. */
export function beamFigure(beam, marks) {
  const top = Math.round(Math.max(beam.steered_db + HEADROOM_DB, beam.peak_db));
  const values = beam.gain_db.map(gain => gain === null ? null : gain + beam.peak_db);
  const map = { values, columns: beam.size, palette: MAGNITUDE, range: [top - RANGE_DB, top], cell: 2 };
  const picture = figure(beam.calibrated ? `level (${beam.unit})` : 'dB against one element', map, true);
  picture.append(overlay(marks));
  const peak = beam.peak_db < top - 100 ? 'Nothing is received.' : `The peak is ${fixed(beam.peak_db, 1)} ${beam.unit}.`;
  return [
    picture,
    html('p', { id: 'beam-peak' }, peak),
    hint('Broadside is at the centre, with +x to the right and +y up. + is a target, × a null and ○ the source.')];
}

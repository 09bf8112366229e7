// The map of a predicted beam over the direction cosines, with marks at its targets, its nulls and the source.

import { fixed, hint, html, svg } from './dom.js';
import { MAGNITUDE_PALETTE, mapFigure } from './maps.js';

const RANGE_DB = 30;
const HEADROOM_DB = 2;
const RINGS_DEG = [30, 60];

// A peak this far below the top of the scale counts as no signal.
const NO_SIGNAL_DB = 100;

// SVG paths around the current point, on a disc of radius 1.
const MARK_SHAPES = {
  target: 'm-.06 0h.12m-.06 -.06v.12',
  null: 'm-.04 -.04l.08 .08m0 -.08l-.08 .08',
  source: 'm-.05 0a.05 .05 0 1 0 .1 0a.05 .05 0 1 0 -.1 0',
};

const radians = degrees => degrees * Math.PI / 180;

// It stands at u = sin(theta) cos(phi) and v = sin(theta) sin(phi). In SVG, y points downward.
function mark({ direction: [theta, phi], kind }) {
  const x = Math.sin(radians(theta)) * Math.cos(radians(phi));
  const y = -Math.sin(radians(theta)) * Math.sin(radians(phi));
  return svg('path', { class: `mark ${kind}`, d: `M${x} ${y}${MARK_SHAPES[kind]}` });
}

function ring(theta) {
  const radius = Math.sin(radians(theta));
  return [
    svg('circle', { class: 'ring', r: radius }),
    svg('text', { transform: `translate(.02 ${0.08 - radius}) scale(.006)` }, `${theta}°`),
  ];
}

function overlay(marks) {
  const axes = svg('path', { class: 'ring', d: 'M-1 0H1M0 -1V1' });
  return svg('svg', { class: 'overlay', viewBox: '-1.0125 -1.0125 2.025 2.025', 'aria-hidden': 'true' },
    RINGS_DEG.map(ring), axes, marks.map(mark));
}

/**
 * The colours are absolute levels, so that a weak pattern looks weak.
 * Each mark is { direction: [theta, phi] in degrees, kind: 'target', 'null' or 'source' }.
 */
export function beamFigure(beam, marks) {
  const topDb = Math.round(Math.max(beam.steered_db + HEADROOM_DB, beam.peak_db));
  const map = {
    values: beam.gain_db.map(gain => gain === null ? null : gain + beam.peak_db),
    columns: beam.size,
    palette: MAGNITUDE_PALETTE,
    range: [topDb - RANGE_DB, topDb],
    cellSize: 2,
  };
  const title = beam.calibrated ? `level (${beam.unit})` : 'dB against one element';
  const figure = mapFigure(title, map, { smooth: true });
  figure.append(overlay(marks));

  const hasNoSignal = beam.peak_db < topDb - NO_SIGNAL_DB;
  const peak = hasNoSignal ? 'Nothing is received.' : `The peak is ${fixed(beam.peak_db, 1)} ${beam.unit}.`;
  return [
    figure,
    html('p', { id: 'beam-peak' }, peak),
    hint('Broadside is at the centre, with +x to the right and +y up. + is a target, × a null and ○ the source.'),
  ];
}

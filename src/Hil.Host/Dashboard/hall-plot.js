// The hall from above: the APs, the UAVs, and a line for each serving link. Positions are in metres.

import { svg } from './dom.js';
import { clamp } from './numbers.js';
import { INK, SERIES_COLOURS, heightToScale, plot } from './plots.js';

const MARGIN_METRES = 2.5;
const LEAST_HEIGHT = 260;
const MOST_HEIGHT = 560;
const DROPPED_AP_COLOUR = '#b3261e';
const LEGEND = '■ AP (filled: real, hollow: simulated)\u2003● UAV\u2003─ serving link';

const positionAt = (uav, time) => uav.position.map((start, axis) => start + uav.velocity[axis] * time);

const uavColour = uav => SERIES_COLOURS[uav % SERIES_COLOURS.length];

// It holds every AP and the whole of every flight. Axis 0 is x, and axis 1 is y.
function rangeAlong(bench, axis) {
  const apPositions = bench.aps.map(ap => ap.position);
  const flightEnds = bench.uavs.flatMap(uav => [uav.position, positionAt(uav, bench.duration)]);
  const coordinates = [...apPositions, ...flightEnds].map(position => position[axis]);
  return [Math.min(...coordinates) - MARGIN_METRES, Math.max(...coordinates) + MARGIN_METRES];
}

function link(from, to, colour) {
  return svg('line', { class: 'link', x1: from.x, y1: from.y, x2: to.x, y2: to.y, stroke: colour, opacity: 0.4 });
}

function apMarker({ x, y }, ap, isDropped) {
  const stroke = isDropped ? DROPPED_AP_COLOUR : INK;
  const fill = ap.simulated ? '#fff' : stroke;
  return [
    svg('rect', { x: x - 6, y: y - 6, width: 12, height: 12, stroke, 'stroke-width': 2, fill }),
    svg('text', { class: 'ap', x, y: y - 12, 'text-anchor': 'middle' }, ap.name),
  ];
}

function uavMarker({ x, y }, uav) {
  return [
    svg('circle', { cx: x, cy: y, r: 7.5, fill: uavColour(uav), stroke: '#fff' }),
    svg('text', { class: 'uav', x, y: y + 3, 'text-anchor': 'middle' }, String(uav)),
  ];
}

/** Without an interval, it shows the hall before the flight. */
export function hallPlot(bench, interval) {
  const xRange = rangeAlong(bench, 0);
  const yRange = rangeAlong(bench, 1);
  const axes = {
    label: 'The hall from above: APs, UAVs and their links',
    height: clamp(heightToScale(xRange, yRange), LEAST_HEIGHT, MOST_HEIGHT),
    xRange,
    yRange,
    xTitle: 'x (m)',
    yTitle: 'y (m)',
  };
  return plot(axes, (toX, toY) => {
    const toPoint = ([x, y]) => ({ x: toX(x), y: toY(y) });
    const apPoints = bench.aps.map(ap => toPoint(ap.position));
    const uavPoints = bench.uavs.map(uav => toPoint(positionAt(uav, interval?.time ?? 0)));
    return [
      svg('text', { x: 50, y: 14 }, LEGEND),
      interval?.serving.map((aps, uav) => aps.map(ap => link(uavPoints[uav], apPoints[ap], uavColour(uav)))),
      apPoints.map((point, ap) => apMarker(point, bench.aps[ap], interval?.dropped_aps.includes(ap))),
      uavPoints.map(uavMarker),
    ];
  });
}

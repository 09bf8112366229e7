// Plots of rates in bit/s/Hz: against the time in the flight, and UAV by UAV.

import { fixed, svg } from './dom.js';
import { BLUE, DASHES, INK, plot } from './plots.js';

const MOST_MARKERS = 40;

// From zero to a tenth above the highest rate, or to 1 if there is none above zero.
const rateRange = rates => [0, 1.1 * Math.max(0, ...rates) || 1];

function curve({ points, colour, dashed }, toX, toY) {
  const line = svg('polyline', {
    points: points.map(([time, rate]) => `${toX(time)},${toY(rate)}`).join(' '),
    fill: 'none',
    stroke: colour,
    'stroke-width': 2,
    'stroke-dasharray': dashed && DASHES,
  });
  const marker = ([time, rate]) => svg('circle', { cx: toX(time), cy: toY(rate), r: 3, fill: colour });
  const hasMarkers = !dashed && points.length <= MOST_MARKERS;
  return [line, hasMarkers && points.map(marker)];
}

/** Each series is { name, colour, dashed, points: [[time, rate]] }. Missing rates are left out. */
export function ratesOverTime(label, allSeries, leastDuration) {
  const drawnSeries = allSeries
    .map(series => ({ ...series, points: series.points.filter(([, rate]) => rate !== null) }))
    .filter(series => series.points.length > 0);
  const points = drawnSeries.flatMap(series => series.points);
  const duration = Math.max(leastDuration, ...points.map(([time]) => time));
  const axes = {
    label,
    height: 280,
    xRange: [0, duration || 1],
    yRange: rateRange(points.map(([, rate]) => rate)),
    xTitle: 'flight time (s)',
    yTitle: 'bit/s/Hz',
    legend: drawnSeries,
  };
  return plot(axes, (toX, toY) => drawnSeries.map(series => curve(series, toX, toY)));
}

/** A bar for each UAV's measured rate, and a cross for its predicted rate and 90% interval. */
export function ratesOfUavs(interval) {
  const measured = interval.measured_rates ?? [];
  const predicted = interval.predicted_rates;
  const low = interval.predicted_low ?? [];
  const high = interval.predicted_high ?? [];
  const axes = {
    label: 'Rate of each UAV',
    height: 230,
    xRange: [-0.6, predicted.length - 0.4],
    yRange: rateRange([...measured, ...predicted, ...high]),
    xTitle: 'UAV',
    yTitle: 'bit/s/Hz',
    legend: [{ name: 'measured', colour: BLUE }, { name: 'predicted, with 90% interval', colour: INK }],
    hasWholeXTicks: true,
  };
  return plot(axes, (toX, toY) => {
    const measuredBar = (rate, uav) => svg('rect',
      { x: toX(uav - 0.35), y: toY(rate), width: toX(0.7) - toX(0), height: toY(0) - toY(rate), fill: BLUE },
      svg('title', {}, `UAV ${uav}: ${fixed(rate, 2)}`));
    const rangeLine = (lowest, uav) => svg('line',
      { x1: toX(uav), x2: toX(uav), y1: toY(lowest), y2: toY(high[uav]), stroke: INK });
    const predictedLine = (rate, uav) => svg('line',
      { x1: toX(uav - 0.45), x2: toX(uav + 0.45), y1: toY(rate), y2: toY(rate), stroke: INK, 'stroke-width': 2 });
    return [measured.map(measuredBar), low.map(rangeLine), predicted.map(predictedLine)];
  });
}

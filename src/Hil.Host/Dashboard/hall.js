import { byId, fixed, hint, show, svg } from './dom.js';
import { showFindings } from './findings.js';
import { showJobs } from './jobs.js';
import { COLOURS, heightToScale, plot, ratePlot } from './plots.js';

const positionAt = (uav, time) => uav.position.map((start, axis) => start + uav.velocity[axis] * time);

function extent(bench, axis) {
  const all = [...bench.aps.map(ap => ap.position), ...bench.uavs.flatMap(uav => [uav.position, positionAt(uav, bench.duration)])].map(p => p[axis]);
  return [Math.min(...all) - 2.5, Math.max(...all) + 2.5];
}

function hallPlot(bench, interval) {
  const [x, y] = [extent(bench, 0), extent(bench, 1)];
  const uavs = bench.uavs.map(uav => positionAt(uav, interval?.time ?? 0));
  const height = Math.min(Math.max(heightToScale(x, y), 260), 560);
  return plot({ label: 'The hall from above: APs, UAVs and their links', height, x, y, xTitle: 'x (m)', yTitle: 'y (m)' }, (toX, toY) => [
    svg('text', { x: 50, y: 14 }, '■ AP (filled: real, hollow: simulated)\u2003● UAV\u2003─ serving link'),
    interval?.serving.map((aps, k) => aps.map(l => svg('line', {
      class: 'link', x1: toX(uavs[k][0]), y1: toY(uavs[k][1]), x2: toX(bench.aps[l].position[0]), y2: toY(bench.aps[l].position[1]), stroke: COLOURS[k % COLOURS.length], opacity: 0.4,
    }))),
    bench.aps.map((ap, l) => {
      const colour = interval?.dropped_aps.includes(l) ? '#b3261e' : '#1c2430';
      return [
        svg('rect', { x: toX(ap.position[0]) - 6, y: toY(ap.position[1]) - 6, width: 12, height: 12, stroke: colour, 'stroke-width': 2, fill: ap.simulated ? '#fff' : colour }),
        svg('text', { class: 'ap', x: toX(ap.position[0]), y: toY(ap.position[1]) - 12, 'text-anchor': 'middle' }, ap.name)];
    }),
    uavs.map((p, k) => [
      svg('circle', { cx: toX(p[0]), cy: toY(p[1]), r: 7.5, fill: COLOURS[k % COLOURS.length], stroke: '#fff' }),
      svg('text', { class: 'uav', x: toX(p[0]), y: toY(p[1]) + 3, 'text-anchor': 'middle' }, String(k))])]);
}

function uavPlot(interval) {
  const [measured, predicted] = [interval.measured_rates ?? [], interval.predicted_rates];
  const legend = [{ name: 'measured', colour: COLOURS[0] }, { name: 'predicted, with 90% interval', colour: '#1c2430' }];
  const [low, high] = [interval.predicted_low ?? [], interval.predicted_high ?? []];
  const y = [0, 1.1 * Math.max(...measured, ...predicted, ...high) || 1];
  return plot({ label: 'Rate of each UAV', height: 230, x: [-0.6, predicted.length - 0.4], y, xTitle: 'UAV', yTitle: 'bit/s/Hz', legend, wholeX: true }, (toX, toY) => [
    measured.map((rate, k) => svg('rect', { x: toX(k - 0.35), y: toY(rate), width: toX(0.7) - toX(0), height: toY(0) - toY(rate), fill: COLOURS[0] }, svg('title', {}, `UAV ${k}: ${fixed(rate, 2)}`))),
    low.map((rate, k) => svg('line', { x1: toX(k), x2: toX(k), y1: toY(rate), y2: toY(high[k]), stroke: '#1c2430' })),
    predicted.map((rate, k) => svg('line', { x1: toX(k - 0.45), x2: toX(k + 0.45), y1: toY(rate), y2: toY(rate), stroke: '#1c2430', 'stroke-width': 2 }))]);
}

let drawn;

export async function showHall(bench, state) {
  showJobs(state);
  const { interval, rates } = state;
  const wanted = `${state.run_id}/${interval?.index}`;
  if (drawn === wanted) return;
  byId('hall-time').textContent = interval ? `at ${fixed(interval.time, 2)} s, interval ${interval.index}` : 'before the flight';
  const simulated = bench.aps.filter(ap => ap.simulated).length;
  byId('rates-source').textContent = `${bench.aps.length - simulated} real and ${simulated} simulated APs`;
  show('hall-plot', hallPlot(bench, interval));
  show('uav-plot', interval && uavPlot(interval));
  showFindings(bench, interval);
  const line = (name, colour, key, dashed) => ({ name, colour, dashed, points: rates.map(r => [r.time, r[key]]) });
  show('rates-plot', !interval ? hint('Queue a run to see its rates here.') : ratePlot('Rates over time', [
    line('mean', COLOURS[0], 'measured_mean'), line('predicted', COLOURS[0], 'predicted_mean', true),
    line('minimum', COLOURS[1], 'measured_min'), line('predicted', COLOURS[1], 'predicted_min', true),
    line('Alg. 1 mean', COLOURS[5], 'paper_mean'), line('min', COLOURS[4], 'paper_min')], bench.duration));
  drawn = wanted;
}

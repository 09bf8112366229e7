// The Hall view: the newest interval of a flight, the rates so far, and the jobs.

import { byId, fixed, hint, setContent } from './dom.js';
import { showFindings } from './findings.js';
import { hallPlot } from './hall-plot.js';
import { showJobs } from './jobs.js';
import { BLUE, ORANGE, SKY_BLUE, VERMILION } from './plots.js';
import { ratesOverTime, ratesOfUavs } from './rate-plots.js';

// The run and the interval that are on the screen.
let drawnKey;

function flightRates(rates, duration) {
  const points = key => rates.map(rate => [rate.time, rate[key]]);
  const series = [
    { name: 'mean', colour: BLUE, points: points('measured_mean') },
    { name: 'predicted', colour: BLUE, points: points('predicted_mean'), dashed: true },
    { name: 'minimum', colour: VERMILION, points: points('measured_min') },
    { name: 'predicted', colour: VERMILION, points: points('predicted_min'), dashed: true },
    { name: 'Alg. 1 mean', colour: SKY_BLUE, points: points('paper_mean') },
    { name: 'min', colour: ORANGE, points: points('paper_min') },
  ];
  return ratesOverTime('Rates over time', series, duration);
}

export async function showHall(bench, state) {
  showJobs(state);
  const { interval, rates } = state;
  const key = `${state.run_id}/${interval?.index}`;
  if (key === drawnKey) return;

  const simulatedCount = bench.aps.filter(ap => ap.simulated).length;
  byId('rates-source').textContent = `${bench.aps.length - simulatedCount} real and ${simulatedCount} simulated APs`;
  setContent('hall-plot', hallPlot(bench, interval));
  showFindings(bench, interval);
  if (interval) {
    byId('hall-time').textContent = `at ${fixed(interval.time, 2)} s, interval ${interval.index}`;
    setContent('uav-plot', ratesOfUavs(interval));
    setContent('rates-plot', flightRates(rates, bench.duration));
  } else {
    byId('hall-time').textContent = 'before the flight';
    setContent('uav-plot');
    setContent('rates-plot', hint('Queue a run to see its rates here.'));
  }
  drawnKey = key;
}

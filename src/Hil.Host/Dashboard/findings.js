import { fixed, hint, html, show } from './dom.js';
import { MAGNITUDE, paint } from './maps.js';

const BASES = { plan: 'the flight plan', field: 'the measured field', statistics: 'the echoes\' statistics' };
const MOST_MAPS = 64;

function sentences(interval) {
  const reasons = new Set(interval.findings.map(found => `Designed on ${BASES[found.basis]}: ${found.reason}.`));
  const cost = `${interval.captures} captures at each AP, ${fixed(1000 * interval.air_time, 0)} ms on the air.`;
  const fallback = interval.fell_back ? ['Algorithm 1\'s patterns measured better, and were used.'] : [];
  return [...reasons, cost, ...fallback].join(' ');
}

function powerMap(bench, found) {
  const name = bench.aps[found.ap].name;
  const columns = Math.sqrt(found.power_map_db.length);
  const canvas = html('canvas', { role: 'img', 'aria-label': `Power by direction at ${name}` });
  const fit = found.explained === null ? 'not tested' : `${fixed(100 * found.explained, 0)}% as planned`;
  return html('figure', { class: 'finding' },
    paint(canvas, { values: found.power_map_db, columns, palette: MAGNITUDE, range: [-30, 0], cell: 6 }),
    html('div', {}, `${name}, ${found.basis}`),
    html('div', {}, fit));
}

/** Where each AP's power comes from, and how well the plan fitted. */
export function showFindings(bench, interval) {
  if (!interval?.findings.length) {
    show('findings', hint('A run shows here what each AP hears.'));
    return;
  }
  show('findings',
    html('p', {}, sentences(interval)),
    html('div', { class: 'findings' }, interval.findings.slice(0, MOST_MAPS).map(found => powerMap(bench, found))),
    hint('Each disc is the view in front of a surface, with its normal in the middle, x to the right and y up. '
      + 'Yellow is the strongest direction and dark blue 30 dB less. Only a measured field shows single echoes: '
      + 'the other maps have the planned rays at their measured strengths, over an even floor of echoes.'));
}

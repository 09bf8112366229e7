// "What the APs hear" in the Hall view: where each AP's power comes from, and how well the flight plan explains it.

import { fixed, hint, html, setContent } from './dom.js';
import { MAGNITUDE_PALETTE, paintMap } from './maps.js';

const DESIGN_BASES = { plan: 'the flight plan', field: 'the measured field', statistics: 'the echoes\' statistics' };
const MOST_MAPS = 64;
const RANGE_DB = 30;

function describeDesign(interval) {
  const reasons = interval.findings.map(({ basis, reason }) => `Designed on ${DESIGN_BASES[basis]}: ${reason}.`);
  const cost = `${interval.captures} captures at each AP, ${fixed(1000 * interval.air_time, 0)} ms on the air.`;
  const fallback = interval.fell_back ? ['Algorithm 1\'s patterns measured better, and were used.'] : [];
  return [...new Set(reasons), cost, ...fallback].join(' ');
}

function powerMap(bench, finding) {
  const name = bench.aps[finding.ap].name;
  const canvas = html('canvas', { role: 'img', 'aria-label': `Power by direction at ${name}` });
  paintMap(canvas, {
    values: finding.power_map_db,
    columns: Math.sqrt(finding.power_map_db.length),
    palette: MAGNITUDE_PALETTE,
    range: [-RANGE_DB, 0],
    cellSize: 6,
  });
  const explained = finding.explained === null ? 'not tested' : `${fixed(100 * finding.explained, 0)}% as planned`;
  return html('figure', { class: 'finding' },
    canvas,
    html('div', {}, `${name}, ${finding.basis}`),
    html('div', {}, explained));
}

export function showFindings(bench, interval) {
  if (!interval?.findings.length) {
    setContent('findings', hint('A run shows here what each AP hears.'));
    return;
  }

  const maps = interval.findings.slice(0, MOST_MAPS).map(finding => powerMap(bench, finding));
  setContent('findings',
    html('p', {}, describeDesign(interval)),
    html('div', { class: 'findings' }, maps),
    hint('Each disc is the view in front of a surface, with its normal in the middle, x to the right and y up. '
      + 'Yellow is the strongest direction and dark blue 30 dB less. Only a measured field shows single echoes: '
      + 'the other maps have the planned rays at their measured strengths, over an even floor of echoes.'));
}

import { svg } from './dom.js';

export const COLOURS = ['#0072B2', '#D55E00', '#009E73', '#CC79A7', '#E69F00', '#56B4E9', '#444444', '#999933'];
const WIDTH = 640;
const MARGIN = { left: 50, right: 14, top: 26, bottom: 38 };

function ticks([low, high]) {
  const rough = (high - low) / 6;
  const step = [1, 2, 5, 10].map(m => m * 10 ** Math.floor(Math.log10(rough))).find(s => s >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => +((first + i) * step).toPrecision(8));
}

/** The height at which a metre is as long in y as in x. */
export const heightToScale = (x, y) => (WIDTH - MARGIN.left - MARGIN.right) * (y[1] - y[0]) / (x[1] - x[0]) + MARGIN.top + MARGIN.bottom;

/** Axes and a legend around whatever draw(toX, toY) returns. */
export function plot({ label, height, x, y, xTitle, yTitle, legend = [], wholeX = false }, draw) {
  const [right, bottom] = [WIDTH - MARGIN.right, height - MARGIN.bottom];
  const toX = value => MARGIN.left + (value - x[0]) / (x[1] - x[0]) * (right - MARGIN.left);
  const toY = value => bottom - (value - y[0]) / (y[1] - y[0]) * (bottom - MARGIN.top);
  let next = MARGIN.left;
  return svg('svg', { viewBox: `0 0 ${WIDTH} ${height}`, role: 'img', 'aria-label': label },
    ticks(x).filter(t => !wholeX || Number.isInteger(t)).map(t => [
      svg('line', { class: 'grid', x1: toX(t), x2: toX(t), y1: MARGIN.top, y2: bottom }),
      svg('text', { x: toX(t), y: bottom + 15, 'text-anchor': 'middle' }, String(t))]),
    ticks(y).map(t => [
      svg('line', { class: 'grid', x1: MARGIN.left, x2: right, y1: toY(t), y2: toY(t) }),
      svg('text', { x: MARGIN.left - 6, y: toY(t) + 4, 'text-anchor': 'end' }, String(t))]),
    svg('text', { x: (MARGIN.left + right) / 2, y: height - 5, 'text-anchor': 'middle' }, xTitle),
    svg('text', { transform: `translate(13 ${(MARGIN.top + bottom) / 2}) rotate(-90)`, 'text-anchor': 'middle' }, yTitle),
    legend.map(({ name, colour, dashed }) => {
      const at = next;
      next += 42 + 7 * name.length;
      return [
        svg('line', { x1: at, x2: at + 18, y1: 10, y2: 10, stroke: colour, 'stroke-width': 2.5, 'stroke-dasharray': dashed && '5 3' }),
        svg('text', { x: at + 22, y: 14 }, name)];
    }),
    draw(toX, toY));
}

/** series: [{ name, colour, dashed, points: [[time, rate]] }]. Missing rates are left out. */
export function ratePlot(label, series, duration, height = 280) {
  const drawn = series.map(s => ({ ...s, points: s.points.filter(([, rate]) => rate !== null) })).filter(s => s.points.length);
  const all = drawn.flatMap(s => s.points);
  const x = [0, Math.max(duration, ...all.map(([time]) => time)) || 1];
  const y = [0, 1.1 * Math.max(0, ...all.map(([, rate]) => rate)) || 1];
  return plot({ label, height, x, y, xTitle: 'flight time (s)', yTitle: 'bit/s/Hz', legend: drawn }, (toX, toY) => drawn.map(s => [
    svg('polyline', { points: s.points.map(([t, r]) => `${toX(t)},${toY(r)}`).join(' '), fill: 'none', stroke: s.colour, 'stroke-width': 2, 'stroke-dasharray': s.dashed && '5 3' }),
    s.points.length <= 40 && !s.dashed && s.points.map(([t, r]) => svg('circle', { cx: toX(t), cy: toY(r), r: 3, fill: s.colour }))]));
}

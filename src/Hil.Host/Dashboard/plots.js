// What every SVG plot shares: its colours, axes and legend. Sizes are in the units of the plot's viewBox.

import { svg } from './dom.js';

// Okabe and Ito's colours, which colour-blind readers can tell apart.
export const BLUE = '#0072B2';
export const VERMILION = '#D55E00';
export const ORANGE = '#E69F00';
export const SKY_BLUE = '#56B4E9';
export const SERIES_COLOURS = [BLUE, VERMILION, '#009E73', '#CC79A7', ORANGE, SKY_BLUE, '#444444', '#999933'];

export const INK = '#1c2430';
export const DASHES = '5 3';

const WIDTH = 640;
const MARGIN = { left: 50, right: 14, top: 26, bottom: 38 };
const MOST_TICK_STEPS = 6;

// A legend's entry is as wide as its line and the gaps around it, and its characters.
const LEGEND_ENTRY_WIDTH = 42;
const CHARACTER_WIDTH = 7;

// The multiples of a step, which is 1, 2 or 5 times a power of ten.
function ticks([low, high]) {
  const leastStep = (high - low) / MOST_TICK_STEPS;
  const decade = 10 ** Math.floor(Math.log10(leastStep));
  const step = [1, 2, 5, 10].map(multiple => multiple * decade).find(candidate => candidate >= leastStep);
  const first = Math.ceil(low / step);
  const last = Math.floor(high / step + 1e-9);

  // Rounding turns 0.30000000000000004 into 0.3.
  return Array.from({ length: last - first + 1 }, (_, index) => Number(((first + index) * step).toPrecision(8)));
}

function legendEntries(legend) {
  const entries = [];
  let x = MARGIN.left;
  for (const { name, colour, dashed } of legend) {
    const stroke = { stroke: colour, 'stroke-width': 2.5, 'stroke-dasharray': dashed && DASHES };
    entries.push(svg('line', { x1: x, x2: x + 18, y1: 10, y2: 10, ...stroke }));
    entries.push(svg('text', { x: x + 22, y: 14 }, name));
    x += LEGEND_ENTRY_WIDTH + CHARACTER_WIDTH * name.length;
  }
  return entries;
}

/** The height at which a metre is as long in y as in x. */
export function heightToScale([xLow, xHigh], [yLow, yHigh]) {
  const innerWidth = WIDTH - MARGIN.left - MARGIN.right;
  return innerWidth * (yHigh - yLow) / (xHigh - xLow) + MARGIN.top + MARGIN.bottom;
}

/** Axes and a legend around the nodes that draw(toX, toY) returns. toX and toY turn data into places in the plot. */
export function plot({ label, height, xRange, yRange, xTitle, yTitle, legend = [], hasWholeXTicks = false }, draw) {
  const { left, top } = MARGIN;
  const right = WIDTH - MARGIN.right;
  const bottom = height - MARGIN.bottom;
  const shareOf = (value, [low, high]) => (value - low) / (high - low);
  const toX = value => left + shareOf(value, xRange) * (right - left);
  const toY = value => bottom - shareOf(value, yRange) * (bottom - top);

  const xTick = value => [
    svg('line', { class: 'grid', x1: toX(value), x2: toX(value), y1: top, y2: bottom }),
    svg('text', { x: toX(value), y: bottom + 15, 'text-anchor': 'middle' }, String(value)),
  ];
  const yTick = value => [
    svg('line', { class: 'grid', x1: left, x2: right, y1: toY(value), y2: toY(value) }),
    svg('text', { x: left - 6, y: toY(value) + 4, 'text-anchor': 'end' }, String(value)),
  ];
  const xTicks = hasWholeXTicks ? ticks(xRange).filter(Number.isInteger) : ticks(xRange);
  return svg('svg', { viewBox: `0 0 ${WIDTH} ${height}`, role: 'img', 'aria-label': label },
    xTicks.map(xTick),
    ticks(yRange).map(yTick),
    svg('text', { x: (left + right) / 2, y: height - 5, 'text-anchor': 'middle' }, xTitle),
    svg('text', { transform: `translate(13 ${(top + bottom) / 2}) rotate(-90)`, 'text-anchor': 'middle' }, yTitle),
    legendEntries(legend),
    draw(toX, toY));
}

// Colour maps on a canvas. A map is { values, columns, cellSize, palette, range: [low, high], crossedCells }.
// Its values run row by row from the bottom, so that y points up, and a null value stays blank.

import { html } from './dom.js';
import { clamp } from './numbers.js';

// Evenly spaced colours, as red, green and blue. The magnitude's are five points of viridis.
export const LEVEL_PALETTE = [[243, 245, 248], [0, 90, 150]];
export const MAGNITUDE_PALETTE = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
export const DIVERGING_PALETTE = [[33, 102, 172], [247, 247, 247], [178, 24, 43]];

// In pixels.
const SURFACE_SIZE = 400;
const LEAST_CELL_SIZE_WITH_GAP = 8;

const SCALE_SHADES = 64;

// Interpolates linearly, from the first colour at share 0 to the last at share 1.
function colourAt(palette, share) {
  const position = clamp(share, 0, 1) * (palette.length - 1);
  const index = Math.min(Math.floor(position), palette.length - 2);
  const next = palette[index + 1];
  const channels = palette[index].map((from, channel) => from + (position - index) * (next[channel] - from));
  return `rgb(${channels.map(Math.round)})`;
}

/** The x and y of a cell's top left corner on the canvas. */
export function cellCorner({ values, columns, cellSize }, cell) {
  const rowsAbove = values.length / columns - 1 - Math.floor(cell / columns);
  return [cell % columns * cellSize, rowsAbove * cellSize];
}

function drawCross(context, [x, y], cellSize) {
  const inset = cellSize * 0.2;
  const side = cellSize * 0.6;
  context.lineWidth = Math.max(1, cellSize / 12);
  context.stroke(new Path2D(`M${x + inset} ${y + inset}l${side} ${side}m0 ${-side}l${-side} ${side}`));
}

/** Sizes the canvas to the map, paints it, and returns it. */
export function paintMap(canvas, map) {
  const { values, columns, cellSize, palette, range: [low, high], crossedCells = [] } = map;
  canvas.width = columns * cellSize;
  canvas.height = values.length / columns * cellSize;
  const context = canvas.getContext('2d');
  const side = cellSize >= LEAST_CELL_SIZE_WITH_GAP ? cellSize - 1 : cellSize;
  for (const [cell, value] of values.entries()) {
    if (value === null) continue;
    context.fillStyle = colourAt(palette, (value - low) / (high - low));
    context.fillRect(...cellCorner(map, cell), side, side);
  }
  for (const cell of crossedCells) {
    drawCross(context, cellCorner(map, cell), cellSize);
  }
  return canvas;
}

/** A map, less its palette and range, of a value for each element of an AP's surface. */
export function surfaceMap(ap, values, crossedElements = []) {
  // Elements that form no grid come with a raster, whose cells name the element at each pixel.
  const { columns, rows, cells } = ap.raster ?? ap;
  const cellSize = Math.max(1, Math.floor(SURFACE_SIZE / Math.max(columns, rows)));
  if (!cells) return { values, columns, cellSize, crossedCells: crossedElements };
  return {
    values: cells.map(element => element === null ? null : values[element]),
    columns,
    cellSize,
    crossedCells: [...cells.keys()].filter(pixel => crossedElements.includes(cells[pixel])),
  };
}

/** A map with its colour scale and title. A smooth one is shown as a disc, without the edges of its cells. */
export function mapFigure(title, map, { smooth = false } = {}) {
  const scale = {
    values: [...Array(SCALE_SHADES).keys()],
    columns: SCALE_SHADES,
    cellSize: 1,
    palette: map.palette,
    range: [0, SCALE_SHADES - 1],
  };
  const [low, high] = map.range;
  return html('figure', {},
    paintMap(html('canvas', { role: 'img', 'aria-label': title, class: smooth && 'smooth' }), map),
    paintMap(html('canvas', { class: 'scale', 'aria-hidden': 'true' }), scale),
    html('figcaption', {}, [String(low), title, String(high)].map(text => html('span', {}, text))));
}

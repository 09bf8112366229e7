import { html } from './dom.js';

export const LEVELS = [[243, 245, 248], [0, 90, 150]];
export const MAGNITUDE = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
export const SIGNED = [[33, 102, 172], [247, 247, 247], [178, 24, 43]];

export function colourAt(palette, share) {
  const position = Math.min(Math.max(share, 0), 1) * (palette.length - 1);
  const i = Math.min(Math.floor(position), palette.length - 2);
  return `rgb(${palette[i].map((from, c) => Math.round(from + (position - i) * (palette[i + 1][c] - from)))})`;
}

/** Paints values row by row, row 0 at the bottom so that y points up. A null stays blank; a marked cell gets a cross. */
export function paint(canvas, { values, columns, palette, range: [low, high], cell = 1, marked = [] }) {
  const rows = values.length / columns;
  [canvas.width, canvas.height] = [columns * cell, rows * cell];
  const pen = canvas.getContext('2d');
  const corner = n => [n % columns * cell, (rows - 1 - Math.floor(n / columns)) * cell];
  const size = cell >= 8 ? cell - 1 : cell;
  values.forEach((value, n) => {
    if (value === null) return;
    pen.fillStyle = colourAt(palette, (value - low) / (high - low));
    pen.fillRect(...corner(n), size, size);
  });
  pen.lineWidth = Math.max(1, cell / 12);
  for (const [x, y] of marked.map(corner)) {
    pen.stroke(new Path2D(`M${x + cell * 0.2} ${y + cell * 0.2}l${cell * 0.6} ${cell * 0.6}m0 ${-cell * 0.6}l${-cell * 0.6} ${cell * 0.6}`));
  }
  return canvas;
}

const cellFor = (columns, rows) => Math.max(1, Math.floor(400 / Math.max(columns, rows)));

/** The values of a surface's elements as paint takes them. Elements that form no grid come with a raster of their places. */
export function onSurface({ columns, rows, raster }, values, marked = []) {
  if (!raster) return { values, columns, cell: cellFor(columns, rows), marked };
  const pixels = raster.cells.map(element => element === null ? null : values[element]);
  const crossed = raster.cells.flatMap((element, pixel) => marked.includes(element) ? [pixel] : []);
  return { values: pixels, columns: raster.columns, cell: cellFor(raster.columns, raster.rows), marked: crossed };
}

/** A map with its colour scale. */
export function figure(title, map, smooth = false) {
  const scale = { values: Array.from({ length: 64 }, (_, i) => i), columns: 64, palette: map.palette, range: [0, 63] };
  return html('figure', {},
    paint(html('canvas', { role: 'img', 'aria-label': title, class: smooth && 'smooth' }), map),
    paint(html('canvas', { class: 'scale', 'aria-hidden': 'true' }), scale),
    html('figcaption', {}, [String(map.range[0]), title, String(map.range[1])].map(text => html('span', {}, text))));
}

// The pattern editor: a canvas with a cell for each element, whose levels are set by mouse or keyboard.

import { byId } from './dom.js';
import { LEVEL_PALETTE, cellCorner, paintMap, surfaceMap } from './maps.js';
import { clamp } from './numbers.js';

const canvas = byId('editor');

// In columns and rows. Rows count upward.
const ARROW_STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const MOST_PRESSES_TO_HIGHEST_LEVEL = 16;

export class PatternEditor {
  #ap;
  #onChange;

  // The element that the keys act on.
  #cursor = 0;

  levels = [];

  /** Calls onChange after every edit. */
  constructor(onChange) {
    this.#onChange = onChange;
    canvas.addEventListener('click', event => this.#onClick(event));
    canvas.addEventListener('keydown', event => this.#onKey(event));
  }

  load(ap, levels) {
    if (ap !== this.#ap) this.#cursor = 0;
    this.#ap = ap;
    this.levels = [...levels];
    this.#draw();
  }

  get #cursorColumn() {
    return this.#cursor % this.#ap.columns;
  }

  get #cursorRow() {
    return Math.floor(this.#cursor / this.#ap.columns);
  }

  #onClick(event) {
    // Elements that form no grid come with a raster, whose cells name the element at each pixel.
    const { columns, rows, cells } = this.#ap.raster ?? this.#ap;
    const column = Math.floor(event.offsetX / canvas.clientWidth * columns);
    const row = rows - 1 - Math.floor(event.offsetY / canvas.clientHeight * rows);
    if (cells) {
      const element = cells[row * columns + column];
      if (!Number.isInteger(element)) return;
      this.#cursor = element;
    } else {
      this.#moveTo(column, row);
    }
    this.#toggle();
    this.#draw();
  }

  #onKey(event) {
    const levelStep = Math.ceil(this.#ap.highest_level / MOST_PRESSES_TO_HIGHEST_LEVEL);
    if (ARROW_STEPS[event.key]) {
      const [columns, rows] = ARROW_STEPS[event.key];
      this.#moveTo(this.#cursorColumn + columns, this.#cursorRow + rows);
    } else if (event.key === ' ' || event.key === 'Enter') {
      this.#toggle();
    } else if (event.key === '+') {
      this.#setLevel(this.levels[this.#cursor] + levelStep);
    } else if (event.key === '-') {
      this.#setLevel(this.levels[this.#cursor] - levelStep);
    } else {
      return;
    }
    event.preventDefault();
    this.#draw();
  }

  #toggle() {
    const isOn = this.levels[this.#cursor] > 0;
    this.#setLevel(isOn ? 0 : this.#ap.highest_level);
  }

  #setLevel(level) {
    this.levels[this.#cursor] = clamp(level, 0, this.#ap.highest_level);
    this.#onChange();
  }

  #moveTo(column, row) {
    const { columns, rows } = this.#ap;
    this.#cursor = clamp(row, 0, rows - 1) * columns + clamp(column, 0, columns - 1);
  }

  #draw() {
    const { raster, highest_level: highest } = this.#ap;
    const map = { ...surfaceMap(this.#ap, this.levels), palette: LEVEL_PALETTE, range: [0, highest] };
    paintMap(canvas, map);
    this.#drawCursor(map);

    const place = raster ? '' : ` (row ${this.#cursorRow}, column ${this.#cursorColumn})`;
    const level = this.levels[this.#cursor];
    byId('editor-cell').textContent = `Element ${this.#cursor}${place}: level ${level} of ${highest}`;
  }

  // A cell of a grid is outlined. The pixels of a raster are too small for that, and are tinted.
  #drawCursor(map) {
    const context = canvas.getContext('2d');
    if (this.#ap.raster) {
      context.fillStyle = '#e69f0080';
      for (const [pixel, element] of this.#ap.raster.cells.entries()) {
        if (element === this.#cursor) context.fillRect(...cellCorner(map, pixel), map.cellSize, map.cellSize);
      }
      return;
    }

    const [x, y] = cellCorner(map, this.#cursor);
    context.strokeStyle = '#e69f00';
    context.lineWidth = 2;
    context.strokeRect(x + 1, y + 1, map.cellSize - 3, map.cellSize - 3);
  }
}

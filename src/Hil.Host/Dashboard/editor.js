import { byId } from './dom.js';
import { LEVELS, cellFor, paint } from './maps.js';

const canvas = byId('editor');
const MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** The grid of levels, edited by mouse or keyboard. Calls onChange after every edit. */
export class Editor {
  #ap;
  #cursor = 0;
  levels = [];

  constructor(onChange) {
    const set = level => {
      this.levels[this.#cursor] = Math.min(Math.max(level, 0), this.#ap.highest_level);
      onChange();
    };
    const toggle = () => set(this.levels[this.#cursor] > 0 ? 0 : Infinity);
    canvas.addEventListener('click', event => {
      this.#moveTo(Math.floor(event.offsetX / canvas.clientWidth * this.#ap.columns), this.#ap.rows - 1 - Math.floor(event.offsetY / canvas.clientHeight * this.#ap.rows));
      toggle();
      this.#draw();
    });
    canvas.addEventListener('keydown', event => {
      const step = Math.ceil(this.#ap.highest_level / 16);
      if (MOVES[event.key]) this.#moveTo(...this.#place().map((at, axis) => at + MOVES[event.key][axis]));
      else if (event.key === ' ' || event.key === 'Enter') toggle();
      else if (event.key === '+' || event.key === '-') set(this.levels[this.#cursor] + (event.key === '+' ? step : -step));
      else return;
      event.preventDefault();
      this.#draw();
    });
  }

  load(ap, levels) {
    if (ap !== this.#ap) this.#cursor = 0;
    [this.#ap, this.levels] = [ap, [...levels]];
    this.#draw();
  }

  #place = () => [this.#cursor % this.#ap.columns, Math.floor(this.#cursor / this.#ap.columns)];

  #moveTo(column, row) {
    const within = (value, count) => Math.min(Math.max(value, 0), count - 1);
    this.#cursor = within(row, this.#ap.rows) * this.#ap.columns + within(column, this.#ap.columns);
  }

  #draw() {
    const { columns, rows, highest_level: highest } = this.#ap;
    const [cell, [column, row]] = [cellFor(columns, rows), this.#place()];
    const pen = paint(canvas, { values: this.levels, columns, palette: LEVELS, range: [0, highest], cell }).getContext('2d');
    [pen.strokeStyle, pen.lineWidth] = ['#e69f00', 2];
    pen.strokeRect(column * cell + 1, (rows - 1 - row) * cell + 1, cell - 3, cell - 3);
    byId('editor-cell').textContent = `Element ${this.#cursor} (row ${row}, column ${column}): level ${this.levels[this.#cursor]} of ${highest}`;
  }
}

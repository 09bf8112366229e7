import { byId } from './dom.js';
import { LEVELS, onSurface, paint } from './maps.js';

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
      const { columns, rows, cells } = this.#ap.raster ?? this.#ap;
      const column = Math.floor(event.offsetX / canvas.clientWidth * columns);
      const row = rows - 1 - Math.floor(event.offsetY / canvas.clientHeight * rows);
      const element = cells?.[row * columns + column];
      if (!cells) this.#moveTo(column, row);
      else if (Number.isInteger(element)) this.#cursor = element;
      else return;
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
    const { raster, highest_level: highest } = this.#ap;
    const map = onSurface(this.#ap, this.levels);
    const pen = paint(canvas, { ...map, palette: LEVELS, range: [0, highest] }).getContext('2d');
    const corner = n => [n % map.columns * map.cell, canvas.height - (Math.floor(n / map.columns) + 1) * map.cell];
    [pen.strokeStyle, pen.fillStyle, pen.lineWidth] = ['#e69f00', '#e69f0080', 2];
    if (raster) raster.cells.forEach((element, n) => element === this.#cursor && pen.fillRect(...corner(n), map.cell, map.cell));
    else pen.strokeRect(...corner(this.#cursor).map(at => at + 1), map.cell - 3, map.cell - 3);
    const [column, row] = this.#place();
    const place = raster ? '' : ` (row ${row}, column ${column})`;
    byId('editor-cell').textContent = `Element ${this.#cursor}${place}: level ${this.levels[this.#cursor]} of ${highest}`;
  }
}

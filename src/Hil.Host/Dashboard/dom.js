// Pages are built from nodes, never from HTML strings, so no name can become markup.

export const byId = id => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith('on')) node.addEventListener(name.slice(2), value);
    else if (value !== false && value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter(child => child !== null && child !== undefined && child !== false));
  return node;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** Replaces a node's content. The control with the same data-key keeps the keyboard focus. */
export function show(id, ...children) {
  const parent = byId(id);
  const key = parent.contains(document.activeElement) ? document.activeElement.dataset.key : undefined;
  const fresh = fill(parent.cloneNode(false), {}, children);
  // An unchanged table stays, so that a click in progress is not lost. A canvas's picture cannot be compared.
  if (fresh.isEqualNode(parent) && !fresh.querySelector('canvas')) return;
  parent.replaceChildren(...fresh.childNodes);
  if (key) [...parent.querySelectorAll('[data-key]')].find(node => node.dataset.key === key)?.focus();
}

export const hint = text => html('p', { class: 'hint' }, text);

export const warning = text => html('p', { class: 'warning' }, text);

export const table = (headers, rows, whenEmpty) => rows.length === 0 ? hint(whenEmpty) : html('table', {},
  html('thead', {}, html('tr', {}, headers.map(header => html('th', { scope: 'col' }, header)))),
  html('tbody', {}, rows.map(row => html('tr', {}, row.map((cell, column) =>
    html('td', { 'data-label': headers[column] }, cell))))));

export const fixed = (value, digits) => value === null || value === undefined ? '–' : value.toFixed(digits);

export function complain(error) {
  byId('message').textContent = error?.message ?? '';
  byId('message').hidden = !error;
}

/** An event handler whose failure is shown to the user. */
export const action = work => async event => {
  if (event?.type === 'submit') event.preventDefault();
  try {
    complain(null);
    await work(event);
  } catch (error) {
    complain(error);
  }
};

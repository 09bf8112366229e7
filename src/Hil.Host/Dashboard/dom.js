// Builds the page from nodes, never from HTML strings, so that no name can become markup.

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

export const byId = id => document.getElementById(id);

// An attribute that is false or undefined is left out, and so is such a child or a null one. Children may be nested.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith('on')) node.addEventListener(name.slice(2), value);
    else if (value !== false && value !== undefined) node.setAttribute(name, value);
  }
  const isPresent = child => child !== null && child !== undefined && child !== false;
  node.append(...children.flat(Infinity).filter(isPresent));
  return node;
}

export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS(SVG_NAMESPACE, tag), attributes, children);
}

/** Replaces a node's content. The control with the same data-key keeps the keyboard focus. */
export function setContent(id, ...children) {
  const parent = byId(id);
  const focusedKey = parent.contains(document.activeElement) ? document.activeElement.dataset.key : undefined;
  const replacement = fill(parent.cloneNode(false), {}, children);

  // An unchanged table stays, so that a click in progress is not lost. A canvas's picture cannot be compared.
  if (replacement.isEqualNode(parent) && !replacement.querySelector('canvas')) return;
  parent.replaceChildren(...replacement.childNodes);
  if (focusedKey) {
    const controls = [...parent.querySelectorAll('[data-key]')];
    controls.find(control => control.dataset.key === focusedKey)?.focus();
  }
}

export const hint = text => html('p', { class: 'hint' }, text);

export const warning = text => html('p', { class: 'warning' }, text);

export function table(headers, rows, textWhenEmpty) {
  if (rows.length === 0) return hint(textWhenEmpty);
  const headerCell = header => html('th', { scope: 'col' }, header);
  const cell = (content, column) => html('td', { 'data-label': headers[column] }, content);
  return html('table', {},
    html('thead', {}, html('tr', {}, headers.map(headerCell))),
    html('tbody', {}, rows.map(row => html('tr', {}, row.map(cell)))));
}

/** A number with so many decimals, or a dash where there is none. */
export const fixed = (value, decimals) => value?.toFixed(decimals) ?? '–';

/** Shows the error's message at the top of the page. Null hides it. */
export function showError(error) {
  byId('message').textContent = error?.message ?? '';
  byId('message').hidden = !error;
}

/** An event handler whose failure is shown to the user. */
export function handler(work) {
  return async event => {
    if (event?.type === 'submit') event.preventDefault();
    try {
      showError(null);
      await work(event);
    } catch (error) {
      showError(error);
    }
  };
}

/** A button that does the work. With a key, it keeps the focus when setContent replaces it. */
export const button = (text, work, key) => html('button', { 'data-key': key, onclick: handler(work) }, text);

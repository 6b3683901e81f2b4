// Everything from the store reaches the page as textContent. The server's policy forbids parsing strings as markup.
export const byId = id => document.getElementById(id);
export const number = value => value.toLocaleString('en');
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? '' : 's'}`;
export const fromTemplate = id => byId(id).content.firstElementChild.cloneNode(true);

export function element(tag, textContent = '', className = '') {
  return Object.assign(document.createElement(tag), {textContent, className});
}

/** Leaves equal text alone, so that a selection lasts and a screen reader is not told twice. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** Makes a parent's children match a list. An item keeps its element, and so the focus, for as long as it is listed. */
export function reconcile(parent, items, {id, create, update}) {
  const ids = new Set(items.map(id));
  const kept = new Map();
  for (const child of [...parent.children]) {
    if (ids.has(child.dataset.id)) kept.set(child.dataset.id, child);
    else child.remove();
  }
  items.forEach((item, index) => {
    const child = kept.get(id(item)) ?? create(item);
    child.dataset.id = id(item);
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index] ?? null);
    update(child, item);
  });
}

const TONES = {
  'in-sync': 'good', working: 'good', active: 'good', up: 'good', 'catching-up': 'busy',
  waiting: 'warn', 'rolled-back': 'warn', absent: 'warn', down: 'warn', failing: 'bad', conflict: 'bad', failed: 'bad',
};

export const toneOf = state => TONES[state] ?? 'idle';

/** Fills in the state and the reason of a back end or a bundle. */
export function showState(node, {state, reason}) {
  node.dataset.tone = toneOf(state);
  setText(node.querySelector('.state'), state);
  setText(node.querySelector('.reason'), reason);
}

import {call, json} from './api.js';
import {byId, count, element, number, reconcile, setText} from './dom.js';

const SHOWN_CHARACTERS = 100_000;
const TOKENS = /("[^"\\]*(?:\\.[^"\\]*)*"?)(:?)|\{\}|\[\]|[{}[\],]|[^"{}[\],]+/g;

const collection = byId('collection');
const prefix = byId('prefix');
const filter = byId('filter');
const keyList = byId('keys');

let keys = [];
let filters = [];
let cursor;
let openKey;
let listedCount;
let listing = new AbortController();
let reading = new AbortController();

collection.onchange = prefix.oninput = () => {
  openKey = undefined;
  listKeys();
};
// A filter may read the whole collection, so it applies on Enter, on leaving the field or on clearing it.
filter.onchange = applyFilter;
filter.oninput = () => filter.value === '' && applyFilter();
byId('more').onclick = () => listKeys(cursor);
byId('refresh').onclick = () => listKeys();

// The list is one stop for Tab, and the arrow keys move within it.
keyList.onkeydown = event => {
  const index = keys.indexOf(openKey);
  const next = {ArrowDown: index + 1, ArrowUp: index - 1, Home: 0, End: keys.length - 1}[event.key];
  if (next === undefined) return;
  event.preventDefault();
  const button = keyList.children[next]?.firstChild;
  button?.focus();
  button?.click();
};

/** Semicolons separate filters, except between double quotes, as in name:="a;b". */
function applyFilter() {
  filters = (filter.value.match(/(?:"(?:[^"\\]|\\.)*"|[^;])+/g) ?? []).map(text => text.trim()).filter(Boolean);
  openKey = undefined;
  listKeys();
}

/** Brings the choice of collections up to date, and the keys too unless the operator has paged on or filters them. */
export function showCollections(collections) {
  reconcile(collection, collections, {
    id: ({name}) => name,
    create: ({name}) => new Option('', name),
    update: (option, {name, records}) => setText(option, `${name} (${number(records)})`),
  });
  byId('browser').hidden = collections.length === 0;
  byId('no-records').hidden = collections.length > 0;
  const chosen = collections.find(({name}) => name === collection.value);
  const seen = chosen && `${chosen.name} ${chosen.records}`;
  const sameCollection = listedCount?.startsWith(`${collection.value} `);
  if (chosen && seen !== listedCount && !(sameCollection && (keys.length > 100 || filters.length > 0))) {
    if (!sameCollection) openKey = undefined;
    listKeys(undefined, {reread: false});
  }
  listedCount = seen;
}

async function listKeys(after, {reread = !after} = {}) {
  listing.abort();
  const {signal} = listing = new AbortController();
  const counts = filters.length > 0 && !after;
  const query = {prefix: prefix.value, where: filters, documents: false, ...counts && {count: true}, ...after && {cursor: after}};
  if (!after) byId('filter-note').textContent = counts ? 'Searching…' : '';
  try {
    const page = await json(`collections/${collection.value}/records`, {query, signal});
    const listed = page.records.map(record => record.key);
    keys = after ? [...keys, ...listed] : listed;
    cursor = page.cursor;
    byId('more').hidden = !cursor;
    byId('keys-error').textContent = '';
    if (counts) byId('filter-note').textContent = [`${count(page.count, 'record')} found`, ...page.warnings ?? []].join(': ');
    if (after && listed.length > 0) {
      open(listed[0]);
      keyList.querySelector('[aria-current]').focus();
    } else if (reread || !keys.includes(openKey)) {
      open(keys.includes(openKey) ? openKey : keys[0]);
    } else {
      showKeys();
    }
  } catch (error) {
    if (signal.aborted) return;
    byId('keys-error').textContent = error.message;
    if (counts) {
      // The keys from before must not pass for the answer to this filter.
      keys = [];
      byId('more').hidden = true;
      byId('filter-note').textContent = '';
      open(undefined);
    }
  }
}

function showKeys() {
  reconcile(keyList, keys, {
    id: key => key,
    create: key => {
      const item = element('li');
      item.append(Object.assign(element('button', key), {onclick: () => open(key)}));
      return item;
    },
    update: ({firstChild: button}, key) => {
      button.ariaCurrent = key === openKey ? 'true' : null;
      button.tabIndex = key === openKey ? 0 : -1;
    },
  });
}

async function open(key) {
  reading.abort();
  const {signal} = reading = new AbortController();
  openKey = key;
  showKeys();
  if (key === undefined) return showRecord('', '', '');
  try {
    // The key goes in the query: a browser would resolve the keys . and .. in a path.
    const response = await call(`collections/${collection.value}/record`, {query: {key}, signal});
    const text = await response.text();
    const size = count(new Blob([text]).size, 'byte');
    const cut = text.length > SHOWN_CHARACTERS ? ', of which this is the beginning' : '';
    const version = response.headers.get('ETag').replace(/\D/g, '');
    showRecord(key, `version ${version} · ${size}${cut}`, text.slice(0, SHOWN_CHARACTERS));
  } catch (error) {
    if (!signal.aborted) showRecord(key, error.message, '');
  }
}

function showRecord(key, note, text) {
  byId('record-key').textContent = key;
  byId('record-note').textContent = note;
  byId('document').replaceChildren(indent(text));
}

/** Lays out compact JSON without parsing it, which would round its numbers and reorder its fields. */
function indent(text) {
  const out = new DocumentFragment();
  let depth = 0;
  const newLine = () => `\n${'  '.repeat(Math.max(depth, 0))}`;
  for (const [token, string, colon] of text.matchAll(TOKENS)) {
    if (string) {
      out.append(element('span', string, colon ? 'json-name' : 'json-text'), colon && ': ');
    } else if (token === '{' || token === '[') {
      depth++;
      out.append(token + newLine());
    } else if (token === '}' || token === ']') {
      depth--;
      out.append(newLine() + token);
    } else {
      out.append(token === ',' ? token + newLine() : element('span', token, 'json-literal'));
    }
  }
  return out;
}

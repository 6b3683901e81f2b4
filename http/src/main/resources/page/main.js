import {isSignedIn, json, signIn, signOut} from './api.js';
import {showBackends} from './backends.js';
import {Chart} from './chart.js';
import {byId, count, fromTemplate, number, reconcile, setText, showState, toneOf} from './dom.js';
import {showHistory} from './history.js';
import {showHosts} from './hosts.js';
import {showCollections} from './records.js';

const POLL_MS = 1000;
const LIMITED_POLL_MS = 10_000;
const PATIENCE_MS = 5000;
const KEEPING_UP_MS = 5000;

const writeChart = new Chart(byId('write-chart'), 'Writes a second', 10);
let previous;
let recent = [];
let latestPoll = 0;
let timer;

byId('sign-in').onsubmit = event => {
  event.preventDefault();
  signIn(byId('token').value);
  byId('token').value = '';
  poll();
};
byId('sign-out').onclick = () => {
  signOut();
  location.reload();
};
addEventListener('hashchange', start);
start();

function start() {
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  if (token) {
    signIn(token);
    history.replaceState(null, '', location.pathname);
  }
  poll();
}

async function poll() {
  clearTimeout(timer);
  if (!isSignedIn()) return askForToken('');
  const thisPoll = ++latestPoll;
  const answer = await askForStatus().catch(error => error);
  if (thisPoll !== latestPoll) return;
  if (answer.status === 401) {
    signOut();
    return askForToken('The host did not accept that token.');
  }
  timer = setTimeout(poll, answer.limited ? LIMITED_POLL_MS : POLL_MS);
  byId('store').classList.toggle('stale', answer instanceof Error);
  if (answer instanceof Error) showVerdict('bad', answer.status ? answer.message : 'The host does not answer; trying again');
  else if (answer.limited) showLimited(answer);
  else show(answer);
}

/** A token that is limited to some collections is refused the status, and gets only those. */
async function askForStatus() {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  try {
    return await json('status', {signal});
  } catch (error) {
    if (error.status !== 403) throw error;
    return {limited: true, collections: await json('collections', {signal})};
  }
}

function showStore({limited}) {
  byId('store').hidden = byId('sign-out').hidden = false;
  byId('sign-in').hidden = true;
  byId('store').classList.toggle('limited', limited);
}

function showLimited({collections}) {
  showStore({limited: true});
  showVerdict('warn', 'This token sees only its own collections');
  setText(byId('warnings'), '');
  showCollections(collections);
  byId('records-heading').parentNode.hidden = false;
}

function askForToken(error) {
  byId('store').hidden = byId('sign-out').hidden = byId('verdict').hidden = true;
  byId('sign-in').hidden = false;
  byId('sign-in-error').textContent = error;
  byId('token').focus();
}

function show({writes, backends, bundles, hosts, collections, fault, warnings}) {
  showStore({limited: false});
  setText(byId('warnings'), warnings.map(warning => `Warning: ${warning}`).join('\n'));
  const used = backends.filter(({state}) => state !== 'unused');
  setText(byId('record-count'), number(collections.reduce((sum, {records}) => sum + records, 0)));
  setText(byId('sync-count'), `${keepingUp(used, writes).length} of ${used.length}`);
  showVerdict(...fault ? ['bad', fault] : verdict(used, bundles));
  showWriteRate(writes);
  showBackends(backends.map(backend => hosts.length > 1 ? backend : {...backend, host: null}), poll);
  showHosts(hosts);
  showBundles(bundles);
  showHistory(backends, bundles);
  showCollections(collections);
  byId('records-heading').parentNode.hidden = Boolean(fault) && collections.length === 0;
}

/** A busy store's copies are seldom in sync. One keeps up if it is resting, or lacks only the last few seconds' writes. */
function keepingUp(used, writes) {
  const at = performance.now();
  recent = [...recent.filter(sample => at - sample.at < KEEPING_UP_MS), {at, writes}];
  return used.filter(({state, lag, resting}) =>
    state === 'in-sync' || (state === 'catching-up' && (resting || lag <= writes - recent[0].writes)));
}

/** Catching up is what a busy store does all day, so it does not change the verdict, which is read aloud. */
function verdict(used, bundles) {
  for (const tone of ['bad', 'warn']) {
    const troubled = [...used, ...bundles].filter(({state}) => toneOf(state) === tone);
    if (troubled.length > 0) {
      const [{name, file, state}, ...others] = troubled;
      return [tone, `${name ?? file}: ${state}${others.length > 0 ? `, and ${count(others.length, 'other')}` : ''}`];
    }
  }
  return used.length === 0 ? ['warn', 'No back end is in use'] : ['good', 'All is well'];
}

function showVerdict(tone, text) {
  byId('verdict').hidden = false;
  byId('verdict').dataset.tone = tone;
  setText(byId('verdict'), text);
  document.title = tone === 'good' ? 'Fanstore' : `${text} · Fanstore`;
}

function showWriteRate(writes) {
  const at = performance.now();
  if (previous && at - previous.at < POLL_MS / 2) return;
  const rate = previous ? Math.round(1000 * Math.max(0, writes - previous.writes) / (at - previous.at)) : 0;
  previous = {writes, at};
  writeChart.add(rate);
  setText(byId('write-rate'), number(rate));
}

function showBundles(bundles) {
  reconcile(byId('bundles'), bundles, {
    id: ({file}) => file,
    create: () => fromTemplate('bundle-template'),
    update: (node, bundle) => {
      setText(node.querySelector('.file'), bundle.file);
      setText(node.querySelector('.version'), bundle.version);
      showState(node, bundle);
    },
  });
}

import {call, json} from './api.js';
import {Chart} from './chart.js';
import {byId, count, element, fromTemplate, number, reconcile, setText, showState} from './dom.js';

const LISTED_FINDINGS = 100;
const cards = new WeakMap();

/** Shows a card for each back end. `changed` is called after the operator has done something to one. */
export function showBackends(backends, changed) {
  reconcile(byId('backends'), backends, {
    id: backend => backend.name,
    create: backend => {
      const node = fromTemplate('backend-template');
      cards.set(node, new Card(node, backend.name, changed));
      return node;
    },
    update: (node, backend) => cards.get(node).show(backend),
  });
}

class Card {
  #node;
  #chart;
  #changed;
  #backend;
  #busy = false;

  constructor(node, name, changed) {
    this.#node = node;
    this.#changed = changed;
    this.#chart = new Chart(this.#part('chart'), `Lag of ${name}`, 50);
    this.#part('name').textContent = name;
    for (const [button, action] of Object.entries({use: this.#toggle, verify: this.#verify, repair: this.#repair})) {
      this.#part(button).onclick = event => event.target.ariaDisabled === 'true' || action.call(this);
    }
  }

  show(backend) {
    this.#backend = backend;
    this.#chart.add(backend.lag);
    showState(this.#node, backend);
    const kind = [backend.type === backend.name ? [] : backend.type, backend.tags, backend.host ? `on ${backend.host}` : []].flat();
    setText(this.#part('kind'), kind.join(' · '));
    setText(this.#part('lag'), lagInWords(backend));
    setText(this.#part('peak'), this.#chart.peak > backend.lag ? `peak ${number(this.#chart.peak)}` : '');
    setText(this.#part('writes'), `Writes ${size(backend.writeRate)}/s · ${size(backend.written)} in all`);
    setText(this.#part('use'), backend.state === 'unused' ? 'Use' : 'Unuse');
    this.#showButtons();
  }

  #part(name) {
    return this.#node.querySelector(`.${name}`);
  }

  // A button that is really disabled would drop the keyboard's focus.
  #showButtons() {
    for (const button of this.#node.querySelectorAll('button')) {
      button.ariaLabel = `${button.textContent} ${this.#backend.name}`;
      button.ariaDisabled = String(this.#busy || this.#backend.state === 'absent');
    }
  }

  #toggle() {
    const action = this.#backend.state === 'unused' ? 'use' : 'unuse';
    this.#run('', async () => {
      await call(this.#path(action), {method: 'POST'});
      this.#report('idle', '');
    });
  }

  #verify() {
    this.#run('Verifying…', async () => {
      const result = await json(this.#path('verify'), {method: 'POST'});
      const verdict = result.matches ? 'no differences' : differences(result);
      this.#report(result.matches ? 'good' : 'bad', `Verified ${count(result.records, 'record')} at ${now()}: ${verdict}`,
          result.findings);
    });
  }

  #repair() {
    const dialog = byId('confirm-repair');
    byId('repair-name').textContent = this.#backend.name;
    byId('repair-cancel').onclick = () => dialog.close();
    byId('repair-go').onclick = () => {
      dialog.close();
      this.#run('Repairing…', async () => {
        const result = await json(this.#path('repair'), {method: 'POST'});
        const outcome = result.matches ? `Nothing to repair at ${now()}` : `Repaired at ${now()}: ${differences(result)}`;
        this.#report(result.warnings ? 'bad' : 'good', [outcome, ...result.warnings ?? []].join('; '));
      });
    };
    dialog.showModal();
  }

  #path(action) {
    return `backends/${encodeURIComponent(this.#backend.name)}/${action}`;
  }

  async #run(progress, work) {
    this.#busy = true;
    this.#showButtons();
    this.#report('busy', progress);
    try {
      await work();
    } catch (error) {
      this.#report('bad', error.message);
    }
    this.#busy = false;
    this.#showButtons();
    this.#changed();
  }

  #report(tone, text, findings = []) {
    this.#part('outcome').dataset.tone = tone;
    this.#part('outcome').textContent = text;
    this.#part('findings').replaceChildren(...findings.slice(0, LISTED_FINDINGS).map(
        ({kind, subject, detail}) => element('li', `${kind} ${subject}${detail && `: ${detail}`}`)));
  }
}

/** A copy that has been sent every change may still lack records, as when `verify` has found it damaged. */
function lagInWords({lag, state, resting}) {
  if (lag > 0) {
    return `${count(lag, 'change')} behind${resting ? ', resting' : ''}`;
  }
  return state === 'failing' || state === 'conflict' ? 'Not in sync' : 'No lag';
}

function size(bytes) {
  const rounded = Number(bytes.toPrecision(3));
  const unit = Math.floor((String(rounded).length - 1) / 3);
  return `${number(rounded / 1000 ** unit)} ${['B', 'kB', 'MB', 'GB', 'TB', 'PB', 'EB'][unit]}`;
}

const differences = ({counts}) => Object.entries(counts).map(([kind, n]) => `${number(n)} ${kind}`).join(', ');
const now = () => new Date().toLocaleTimeString([], {timeStyle: 'short'});

import {byId, fromTemplate, reconcile, setText, showState} from './dom.js';

/** Lists the hosts and what each follows. A store with one host has no such list. */
export function showHosts(hosts) {
  byId('cluster').hidden = hosts.length < 2;
  // Two hosts may have been given one name.
  reconcile(byId('hosts'), hosts.map((host, index) => ({...host, index})), {
    id: host => `${host.index} ${host.name}`,
    create: () => fromTemplate('bundle-template'),
    update: (node, host) => {
      setText(node.querySelector('.file'), host.name);
      setText(node.querySelector('.version'), host.version);
      showState(node, {state: host.state, reason: describe(host)});
    },
  });
}

function describe({state, seen, follows, backends}) {
  if (state === 'down') return `Last seen ${new Date(seen).toLocaleString()}.`;
  const own = backends.map(backend => `${backend.name} (${backend.state})`);
  return [
    follows.length ? `Follows ${follows.join(', ')} for all hosts.` : [],
    own.length ? `Its own copies: ${own.join(', ')}.` : [],
  ].flat().join(' ');
}

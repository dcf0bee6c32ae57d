/** The one plain script of a page that `--format html` writes. It starts main.ts, which is compressed like the program. */
import { byId, element } from '../dom.js';
import { DAMAGED, unpack } from './unpack.js';

unpack(byId('stage', HTMLElement).dataset.player).then(
  (script) => document.body.append(element('script', {}, new TextDecoder().decode(script))),
  () => Object.assign(byId('status', HTMLElement), { textContent: DAMAGED, className: 'failed' }),
);

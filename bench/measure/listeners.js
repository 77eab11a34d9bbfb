import assert from 'node:assert/strict';
import { timeEach } from './timing.js';

/** Coprime to the counts, so that stepping by it visits every listener, far from the order they came in. */
const STRIDE = 7919;

/** Connects so many functions to one signal, and then disconnects each by naming it. */
export function connections({ make, listen, unlisten, emit }, { listeners }) {
  let heard = 0;
  const slots = Array.from({ length: listeners }, () => () => void heard++);
  return timeEach(listeners, () => {
    const one = make();
    heard = 0;
    for (const slot of slots) listen(one, slot);
    emit(one);
    for (let i = 0; i < listeners; i++) unlisten(one, slots[(i * STRIDE) % listeners]);
    emit(one);
    assert.equal(heard, listeners);
  });
}

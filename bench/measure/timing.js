const WARM_UP_MS = 300;
const MEASURE_MS = 400;

/**
 * Nanoseconds for each of the `count` operations of `batch`, which must check its own results.
 * @param patience - How many times longer than usual it warms up and is timed.
 */
export async function timeEach(count, batch, patience = 1) {
  let [batches, elapsed] = [0, 0];
  for (const duration of [WARM_UP_MS * patience, MEASURE_MS * patience]) {
    const start = performance.now();
    for (batches = elapsed = 0; elapsed < duration; batches++) {
      await batch();
      elapsed = performance.now() - start;
    }
  }
  return (elapsed * 1e6) / (batches * count);
}

export const readingOf = (id, scale = 1) => ({
  id,
  name: `reading number ${String(id).padStart(20 * scale - 15, '0')}`,
  tags: Array.from({ length: scale }, () => ['indoor', 'calibrated', 'north']).flat(),
  position: { x: 1.5, y: -2.25, z: id + 0.125 },
  ok: true,
});

/** Reads every field, whatever class a library makes. */
export function checkReading({ id, name, tags, position, ok }, wanted) {
  const isSame =
    id === wanted.id &&
    name === wanted.name &&
    ok === wanted.ok &&
    tags.length === wanted.tags.length &&
    tags.every((tag, i) => tag === wanted.tags[i]) &&
    position.x === wanted.position.x &&
    position.y === wanted.position.y &&
    position.z === wanted.position.z;
  if (!isSame) throw new Error(`The reading ${wanted.id} came back wrong.`);
}

const MIN_PLACES = 16;

/** An empty table that has grown past this starts afresh. */
const MAX_IDLE_PLACES = 4096;

/**
 * The calls that wait for an answer, by id. It picks the ids, so each has a place of its own in an array. A Map that
 * entries pass through this fast keeps them alive for the garbage collector to copy.
 */
export class CallTable<Call extends { readonly id: number }> {
  size = 0;
  private places = emptyPlaces<Call>(MIN_PLACES);
  private lastId = 0;

  /** The next id that `add` can take. Ids are positive in 32 signed bits. */
  nextId(): number {
    do this.lastId = (this.lastId % 0x7fffffff) + 1;
    while (this.places[this.placeOf(this.lastId)] !== undefined);
    return this.lastId;
  }

  add(call: Call): void {
    // The place can be taken if other calls were made while this one was encoded.
    while (this.size * 2 >= this.places.length || this.places[this.placeOf(call.id)] !== undefined) this.grow();
    this.places[this.placeOf(call.id)] = call;
    this.size++;
  }

  get(id: number): Call | undefined {
    const call = this.places[this.placeOf(id)];
    return call?.id === id ? call : undefined;
  }

  delete(id: number): void {
    if (this.get(id) === undefined) return;
    this.places[this.placeOf(id)] = undefined;
    if (--this.size === 0 && this.places.length > MAX_IDLE_PLACES) this.clear();
  }

  clear(): void {
    this.places = emptyPlaces(MIN_PLACES);
    this.size = 0;
  }

  /** Oldest first. */
  values(): Call[] {
    const age = ({ id }: Call): number => (this.lastId - id) & 0x7fffffff;
    return this.places.filter((call) => call !== undefined).sort((a, b) => age(b) - age(a));
  }

  private placeOf(id: number): number {
    return id & (this.places.length - 1);
  }

  private grow(): void {
    const { places } = this;
    this.places = emptyPlaces(places.length * 2);
    for (const call of places) if (call !== undefined) this.places[this.placeOf(call.id)] = call;
  }
}

function emptyPlaces<Call>(count: number): (Call | undefined)[] {
  return new Array<Call | undefined>(count).fill(undefined);
}

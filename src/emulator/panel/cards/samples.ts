export const HISTORY_SECONDS = 60;
const BUCKET_SECONDS = 0.05;

interface Bucket {
  readonly time: number;
  min: number;
  max: number;
  last: number;
}

/** A value's recent history, in time buckets: memory is bounded however fast it changes, and peaks are kept. */
export class Samples {
  private readonly buckets: Bucket[] = [];

  add(time: number, value: number): void {
    const { buckets } = this;
    const bucket = buckets.at(-1);
    if (bucket !== undefined && time - bucket.time < BUCKET_SECONDS) {
      Object.assign(bucket, { min: Math.min(bucket.min, value), max: Math.max(bucket.max, value), last: value });
    } else {
      buckets.push({ time, min: value, max: value, last: value });
    }
    // One older bucket stays, for the value at the left edge.
    while (buckets.length > 1 && buckets[1]!.time < time - HISTORY_SECONDS) buckets.shift();
  }

  /** Seconds from `now`, and values, where `null` is a gap. The last value lasts until now. */
  series(now: number): [number[], (number | null)[]] {
    const points = this.buckets.flatMap(({ time, min, max, last }) =>
      (min === max ? [last] : [min, max, last]).map((value, i) => [time - now + i * 1e-6, value] as const),
    );
    if (points.length > 0) points.push([Math.max(0, points.at(-1)![0]), points.at(-1)![1]]);
    return [points.map(([time]) => time), points.map(([, value]) => (Number.isFinite(value) ? value : null))];
  }
}

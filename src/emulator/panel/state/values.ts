import { retry, type Observable } from 'rxjs';
import { observe } from '../../../object/observe.js';

const RETRY_MS = 500;

/** A property's current value and its changes. If the getter throws, it is retried until it gives a value. */
export function valuesOf(object: object, name: string): Observable<unknown> {
  return observe(object as Record<string, string>, name).pipe(retry({ delay: RETRY_MS }));
}

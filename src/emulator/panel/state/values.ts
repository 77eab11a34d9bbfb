import { retry, type Observable } from 'rxjs';
import { observe } from '../../../object/observe.js';

const RETRY_MS = 500;

/** A property's value now, and its changes. One whose getter fails has none until that works. */
export function valuesOf(object: object, name: string): Observable<unknown> {
  return observe(object as Record<string, string>, name).pipe(retry({ delay: RETRY_MS }));
}

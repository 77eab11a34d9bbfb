import { QObject, property, t } from 'qmeta';
import { Book } from './book.js';

@QObject('Author')
export class Author {
  @property(t.list(t.lazy(() => Book))) accessor books: Book[] = [];
}

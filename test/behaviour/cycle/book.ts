import { QObject, property, t } from 'qmeta';
import { Author } from './author.js';

@QObject('Book')
export class Book {
  @property(t.list(t.lazy(() => Author))) accessor authors: Author[] = [];
}

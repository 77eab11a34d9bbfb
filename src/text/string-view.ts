import { fillStrings } from './format/arg.js';
import { isNullText } from './protocol.js';
import { brandText } from './shared/brand.js';
import { integer, wrongType } from './shared/checks.js';
import { unitsIn, type CharLike, type StringClass, type TextLike } from './shared/inputs.js';
import { TextSequence } from './shared/text-sequence.js';
import { QString } from './string.js';

function viewedText(source: unknown, size: unknown): string | null {
  const where = 'new QStringView()';
  const text = source === null ? '' : unitsIn(source);
  if (typeof text !== 'string') throw wrongType(where, 'the text', 'a string or a string class', source);
  const viewed = size === undefined ? text : text.slice(0, integer(where, 'the size', size, 0, text.length));
  return isNullText(source) ? null : viewed;
}

/** A read-only part of a string. It keeps the text that it was made from, even if the source QString changes. */
export class QStringView extends TextSequence {
  static {
    brandText(this, 'QStringView');
  }

  /** Without text, a null view. */
  constructor(text: CharLike | StringClass | null = null, size?: number) {
    super(viewedText(text, size));
  }

  /** Fills the lowest markers, such as `%1`, in one pass. */
  arg(...values: TextLike[]): QString {
    return new QString(fillStrings(this.where('arg'), this.toString(), values));
  }

  /** @internal */
  protected derive(text: string | null = this.text): this {
    return new QStringView(text) as this;
  }
}

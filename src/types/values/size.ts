import { areNear, qRound } from '../qt-math.js';
import { scalars } from '../scalars.js';
import { QT_CLASS } from '../traits.js';
import { Components, declareComponents } from './components.js';

const SIZE = ['width', 'height'] as const;

abstract class Size extends Components<(typeof SIZE)[number]> {
  width(): number {
    return this.at(0);
  }

  height(): number {
    return this.at(1);
  }

  /** False for the default size, which is -1 by -1. */
  isValid(): boolean {
    return this.width() >= 0 && this.height() >= 0;
  }

  isEmpty(): boolean {
    return this.width() <= 0 || this.height() <= 0;
  }
}

export class QSize extends Size {
  static {
    declareComponents(this, 'QSize', { names: SIZE, component: scalars.int, defaults: [-1, -1] }, { flags: QT_CLASS });
  }

  constructor();
  constructor(width: number, height: number);
  constructor(...given: unknown[]) {
    super(given);
  }

  toSizeF(): QSizeF {
    return new QSizeF(this.width(), this.height());
  }
}

export class QSizeF extends Size {
  static {
    declareComponents(
      this,
      'QSizeF',
      { names: SIZE, component: scalars.double, defaults: [-1, -1] },
      { flags: QT_CLASS },
    );
  }

  constructor();
  constructor(width: number, height: number);
  constructor(...given: unknown[]) {
    super(given);
  }

  toSize(): QSize {
    return new QSize(qRound(this.width()), qRound(this.height()));
  }

  /** As in Qt, rounding errors do not count. @internal */
  override isEqualTo(other: this): boolean {
    return areNear(this.values, other.values);
  }
}

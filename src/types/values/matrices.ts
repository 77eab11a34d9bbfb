import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import { scalars } from '../scalars.js';
import { QT_CLASS } from '../traits.js';
import { Components, declareComponents } from './components.js';

type Cell<Index extends number> = `m${Index}${Index}`;

/** Cells `m11`, `m12` and so on, row by row, which by default make the identity. */
function square(size: number): { names: string[]; defaults: number[] } {
  const cells = Array.from({ length: size * size }, (_, i) => [Math.floor(i / size) + 1, (i % size) + 1]);
  return {
    names: cells.map((cell) => `m${cell.join('')}`),
    defaults: cells.map(([row, column]) => Number(row === column)),
  };
}

/** Sixteen 32-bit floats, given row by row. By default the identity. */
export class QMatrix4x4 extends Components<Cell<1 | 2 | 3 | 4>> {
  static {
    declareComponents(this, 'QMatrix4x4', { ...square(4), component: scalars.float }, { size: 68 });
  }

  constructor(values: readonly number[]);
  constructor(...values: number[]);
  constructor(...given: unknown[]) {
    super(given.flat());
  }

  /** Qt's `operator()`. Rows and columns count from 0. */
  value(row: number, column: number): number {
    if ([row, column].every((index) => [0, 1, 2, 3].includes(index))) return this.at(row * 4 + column);
    const position = `row ${describeValue(row)}, column ${describeValue(column)}`;
    throw new QMetaError('OUT_OF_RANGE', `A QMatrix4x4 has no cell at ${position}.`);
  }

  /** Row by row. */
  toArray(): number[] {
    return [...this.values];
  }
}

/** By default the identity. */
export class QTransform extends Components<Cell<1 | 2 | 3>> {
  static {
    declareComponents(this, 'QTransform', { ...square(3), component: scalars.double }, { size: 80, flags: QT_CLASS });
  }

  constructor();
  constructor(
    m11: number,
    m12: number,
    m13: number,
    m21: number,
    m22: number,
    m23: number,
    m31: number,
    m32: number,
    m33: number,
  );
  constructor(...given: unknown[]) {
    super(given);
  }

  m11(): number {
    return this.at(0);
  }

  m12(): number {
    return this.at(1);
  }

  m13(): number {
    return this.at(2);
  }

  m21(): number {
    return this.at(3);
  }

  m22(): number {
    return this.at(4);
  }

  m23(): number {
    return this.at(5);
  }

  m31(): number {
    return this.at(6);
  }

  m32(): number {
    return this.at(7);
  }

  m33(): number {
    return this.at(8);
  }
}

// The numbers of these classes are 32-bit floats, as in Qt.
import { scalars } from '../scalars.js';
import { Components, declareComponents } from './components.js';

export class QVector2D extends Components<'x' | 'y'> {
  static {
    declareComponents(this, 'QVector2D', { names: ['x', 'y'], component: scalars.float });
  }

  constructor();
  constructor(x: number, y: number);
  constructor(...given: unknown[]) {
    super(given);
  }

  x(): number {
    return this.at(0);
  }

  y(): number {
    return this.at(1);
  }
}

export class QVector3D extends Components<'x' | 'y' | 'z'> {
  static {
    declareComponents(this, 'QVector3D', { names: ['x', 'y', 'z'], component: scalars.float });
  }

  constructor();
  constructor(x: number, y: number, z: number);
  constructor(...given: unknown[]) {
    super(given);
  }

  x(): number {
    return this.at(0);
  }

  y(): number {
    return this.at(1);
  }

  z(): number {
    return this.at(2);
  }
}

export class QVector4D extends Components<'x' | 'y' | 'z' | 'w'> {
  static {
    declareComponents(this, 'QVector4D', { names: ['x', 'y', 'z', 'w'], component: scalars.float });
  }

  constructor();
  constructor(x: number, y: number, z: number, w: number);
  constructor(...given: unknown[]) {
    super(given);
  }

  x(): number {
    return this.at(0);
  }

  y(): number {
    return this.at(1);
  }

  z(): number {
    return this.at(2);
  }

  w(): number {
    return this.at(3);
  }
}

/** By default the identity. */
export class QQuaternion extends Components<'scalar' | 'x' | 'y' | 'z'> {
  static {
    declareComponents(this, 'QQuaternion', {
      names: ['scalar', 'x', 'y', 'z'],
      component: scalars.float,
      defaults: [1, 0, 0, 0],
    });
  }

  constructor();
  constructor(scalar: number, x: number, y: number, z: number);
  constructor(...given: unknown[]) {
    super(given);
  }

  scalar(): number {
    return this.at(0);
  }

  x(): number {
    return this.at(1);
  }

  y(): number {
    return this.at(2);
  }

  z(): number {
    return this.at(3);
  }
}

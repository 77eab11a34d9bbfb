import { defineQObject } from '../../object/declare/define.js';
import { Signal } from '../../object/signals/signal.js';
import { brand } from '../../support/shared.js';
import type { Icon } from './icon.js';
import { checkText } from './options-item.js';

/** A quick-access button at the top of the panel, in place of Qt's `QToolButton`. Set it up before `menuButtons` returns. */
export class MenuButton {
  static {
    brand(this, 'MenuButton');
    defineQObject(this, { name: 'MenuButton', signals: { clicked: [] } });
  }

  readonly clicked = new Signal();

  private readonly caption: string;
  private tip = '';
  private image: Icon | undefined;

  /** @param onClick - Is connected to `clicked`. */
  constructor(text: string, onClick?: () => unknown) {
    this.caption = checkText(text, "A MenuButton's text");
    if (onClick !== undefined) this.clicked.connect(onClick);
  }

  text(): string {
    return this.caption;
  }

  toolTip(): string {
    return this.tip;
  }

  setToolTip(text: string): this {
    this.tip = checkText(text, "A MenuButton's tool tip");
    return this;
  }

  icon(): Icon | undefined {
    return this.image;
  }

  setIcon(icon: Icon): this {
    this.image = icon;
    return this;
  }

  click(): void {
    this.clicked.emit();
  }
}

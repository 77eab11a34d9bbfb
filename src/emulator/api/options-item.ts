import { metaObjectOf } from '../../object/class-record.js';
import { checkedStateOf } from '../../object/object-state.js';
import { isPublicSlot } from '../../remote/members.js';
import { argumentError } from '../../support/error.js';
import { TEXTS } from '../../support/options.js';
import { brand } from '../../support/shared.js';
import { Property } from './property.js';
import { currentStore } from './scope.js';

export function checkText(text: unknown, subject: string): string {
  if (typeof text === 'string') return text;
  throw argumentError(`${subject} must be a string`, text);
}

export function checkTags(tags: readonly string[]): string[] {
  if (TEXTS[1](tags)) return [...tags];
  throw argumentError(`Tags must be ${TEXTS[0]}`, tags);
}

/** A row of a page. Where Qt takes a widget, this takes a property or a slot, and the panel picks the control. */
export class OptionsItem {
  static {
    brand(this, 'OptionsItem');
  }

  private readonly text: string;
  private tagList: string[] = [];

  /** For a property of the store. */
  constructor(label: string, property: Property | string);
  /** For a property or a public slot of a QObject. */
  constructor(label: string, object: object, member: string);
  constructor(
    label: string,
    private readonly source: object | string,
    private readonly member?: string,
  ) {
    this.text = checkText(label, "An OptionsItem's label");
  }

  label(): string {
    return this.text;
  }

  tags(): string[] {
    return [...this.tagList];
  }

  /** Keywords for the panel's search. Set them before the item is given to its page. */
  setTags(tags: readonly string[]): this {
    this.tagList = checkTags(tags);
    return this;
  }

  /** The object and members that the row controls: a property's name, or the signature of each overload. @internal */
  resolve(): { object: object; members: string[] } {
    const source = typeof this.source === 'string' ? currentStore().find(this.source) : this.source;
    if (source instanceof Property) return { object: source.object, members: [source.member] };
    const { object } = checkedStateOf(source, `The OptionsItem '${this.text}'`);
    const metaObject = metaObjectOf(object);
    const name = checkText(this.member, `The member of the OptionsItem '${this.text}'`);
    const slots = metaObject.findMethods(name).filter(isPublicSlot);
    const members =
      slots.length > 0 ? slots.map((slot) => slot.methodSignature()) : [metaObject.requireProperty(name).name()];
    return { object, members };
  }
}

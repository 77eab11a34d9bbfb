import { setDefaultLocale } from '../../text/locale.js';
import { scalars } from '../scalars.js';
import { QT_GADGET, traits } from '../traits.js';
import { checked, checkedInstance, declareValue, fromText, Value } from './value.js';

/** `language_TERRITORY`, with the likeliest territory where the name has none. */
function qtName(name: string): string {
  if (/^[a-z]{2,3}_([A-Z]{2}|\d{3})$/.test(name)) return name;
  try {
    const { language, region } = new Intl.Locale(name.replace(/[.@].*/s, '').replaceAll('_', '-')).maximize();
    return region === undefined ? 'C' : `${language}_${region}`;
  } catch {
    return 'C';
  }
}

/** The name of a locale, which is all that Qt streams of one. Format with `Intl` and `bcp47Name()`. */
export class QLocale extends Value {
  static {
    declareValue(this, 'QLocale', {
      traits: traits(8, { flags: QT_GADGET }),
      from: fromText((text) => (qtName(text) === text.replace('-', '_') ? new QLocale(text) : undefined)),
    });
  }

  private readonly text: string;

  /** @param name - Such as `de`, `de_CH` or `de-CH`. As in Qt, a name that is not understood gives the C locale. */
  constructor(name = 'C') {
    super();
    this.text = qtName(checked(scalars.string, name, "A QLocale's name"));
  }

  static system(): QLocale {
    return new QLocale(new Intl.DateTimeFormat().resolvedOptions().locale);
  }

  /** Sets the locale of QString's `%L1` and `localeAwareCompare`, which until then is the system's. */
  static setDefault(locale: QLocale): void {
    setDefaultLocale(checkedInstance(QLocale, locale, 'The default locale').name().replace('_', '-'));
  }

  name(): string {
    return this.text;
  }

  /** The shortest tag that means the same. */
  bcp47Name(): string {
    return this.text === 'C' ? 'en' : new Intl.Locale(this.text.replace('_', '-')).minimize().baseName;
  }

  override toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }
}

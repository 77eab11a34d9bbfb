type Area = 'localStorage' | 'sessionStorage';

// A browser may forbid storage, in which case the panel's preferences are just not saved.

export function readStorage(area: Area, key: string): string | undefined {
  try {
    return window[area].getItem(`qmeta.${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function writeStorage(area: Area, key: string, value: string): void {
  try {
    window[area].setItem(`qmeta.${key}`, value);
  } catch {
    // see above
  }
}

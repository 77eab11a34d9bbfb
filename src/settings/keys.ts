/** Removes leading, trailing and repeated slashes. */
export function normalizeKey(key: string): string {
  return key.replace(/\/+/g, '/').replace(/^\/|\/$/g, '');
}

/** Values by key, in a tree of groups, so that the cost of work on one group does not depend on the other groups. */
export class KeyTree<T> {
  private readonly values = new Map<string, T>();
  private readonly groups = new Map<string, KeyTree<T>>();

  get(key: string): T | undefined {
    const [prefix, name] = split(key);
    return this.group(prefix)?.values.get(name);
  }

  set(key: string, value: T): void {
    const [prefix, name] = split(key);
    this.group(prefix, true)!.values.set(name, value);
  }

  /** Removes a key, but not the group of the same name. */
  delete(key: string): void {
    const [prefix, name] = split(key);
    this.group(prefix)?.values.delete(name);
  }

  /** The keys at any depth that start with `prefix`, without it. A prefix is empty or ends in a slash. */
  *keys(prefix: string): Generator<string> {
    // No recursion, as a file may nest its keys deeper than the stack allows.
    const waiting: [string, KeyTree<T> | undefined][] = [['', this.group(prefix)]];
    for (const [path, tree] of waiting) {
      for (const name of tree?.values.keys() ?? []) yield path + name;
      for (const [name, group] of tree?.groups ?? []) waiting.push([`${path}${name}/`, group]);
    }
  }

  private group(prefix: string, creates = false): KeyTree<T> | undefined {
    const step = (tree: KeyTree<T> | undefined, name: string): KeyTree<T> | undefined => {
      if (creates && !tree!.groups.has(name)) tree!.groups.set(name, new KeyTree());
      return tree?.groups.get(name);
    };
    return prefix.split('/').slice(0, -1).reduce(step, this);
  }
}

function split(key: string): [prefix: string, name: string] {
  const at = key.lastIndexOf('/') + 1;
  return [key.slice(0, at), key.slice(at)];
}

// nats://user:password@a:4222,b:4222/device/name. The class URL cannot read a list of hosts, and drops a name like '..'.

/** Where a NATS broker is, and the credentials for it. */
export interface BrokerAddress {
  /** `host:port` of one or more nodes of a cluster. */
  readonly seeds: readonly string[];
  /** By the names of the official client's options. */
  readonly credentials: { readonly user?: string; readonly pass?: string; readonly token?: string };
}

export const BROKER_SCHEME = /^\s*nats:/i;

// An '@' in the path is refused: it may as well end a password that has a '/', which would then show in errors.
const BROKER_URL = /^nats:\/\/((?:,nats:\/\/|[^/?#])+)(?:\/([^/?#@]*)(?:\/([^?#@]*?)\/?)?)?$/i;

function seedOf(host: string): string {
  const { hostname, port } = new URL(`nats://${host}`);
  if (hostname === '') throw new TypeError('No host.');
  return `${hostname}:${port || 4222}`;
}

function credentialsOf(text: string): BrokerAddress['credentials'] {
  const [user = '', pass] = text.split(/:(.*)/s, 2).map(decodeURIComponent);
  if (pass !== undefined) return { user, pass };
  return user === '' ? {} : { token: user };
}

/** The device and the name are empty if there are none. */
export function splitBrokerUrl(text: string): { broker: BrokerAddress; device: string; name: string } | undefined {
  const [, authority, device = '', name = ''] = BROKER_URL.exec(text.trim()) ?? [];
  if (authority === undefined) return undefined;
  // NATS's own tools repeat the scheme and the credentials for each node.
  const groups = authority.split(/,nats:\/\//i).map((group) => /^(?:(.*)@)?(.*)$/s.exec(group)!);
  try {
    const seeds = groups.flatMap(([, , hosts]) => hosts!.split(',').map(seedOf));
    const broker = { seeds, credentials: credentialsOf(groups[0]![1] ?? '') };
    return { broker, device: decodeURIComponent(device), name: decodeURIComponent(name) };
  } catch {
    return undefined;
  }
}

/** Without credentials. */
export function deviceUrl(seeds: readonly string[], device: string): string {
  return `nats://${seeds.join(',')}/${encodeURIComponent(device)}`;
}

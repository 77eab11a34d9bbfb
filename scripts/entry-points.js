/** The source file of each entry point, by the name of its files in dist. */
export const entryPoints = {
  index: 'src/index.ts',
  text: 'src/text/index.ts',
  rpc: 'src/rpc/index.ts',
  webchannel: 'src/rpc/webchannel.ts',
  nats: 'src/rpc/nats/index.ts',
  emulator: 'src/emulator/index.ts',
};

/** The same files, by the name that users import. */
export const aliases = Object.fromEntries(
  Object.entries(entryPoints).map(([name, file]) => [name === 'index' ? 'qmeta' : `qmeta/${name}`, file]),
);

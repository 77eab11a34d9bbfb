const forBoth = (codec) => ({ one: codec, list: codec });

export default {
  async msgpackr() {
    const packr = new (await import('msgpackr')).Packr({ structures: [] });
    return forBoth({ encode: (value) => packr.pack(value), decode: (bytes) => packr.unpack(bytes) });
  },

  async protobufjs() {
    const { protobufCodec } = await import('./schema.js');
    const { encode, decode } = protobufCodec('Readings');
    return {
      one: protobufCodec('Reading'),
      list: { encode: (items) => encode({ items }), decode: (bytes) => decode(bytes).items },
    };
  },

  JSON: () =>
    forBoth({ encode: (value) => Buffer.from(JSON.stringify(value)), decode: (bytes) => JSON.parse(bytes.toString()) }),
};

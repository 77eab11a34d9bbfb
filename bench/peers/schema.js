import protobuf from 'protobufjs';

export const { root: schema } = protobuf.parse(`
  syntax = "proto3";
  message Position { double x = 1; double y = 2; double z = 3; }
  message Reading { int32 id = 1; string name = 2; repeated string tags = 3; Position position = 4; bool ok = 5; }
  message Readings { repeated Reading items = 1; }
  message Numbers { int32 a = 1; int32 b = 2; }`);

export function protobufCodec(name) {
  const type = schema.lookupType(name);
  return { encode: (value) => type.encode(value).finish(), decode: (bytes) => type.decode(bytes) };
}

// The user types of the generator's fixtures.h.
import { defineMetatype, t } from 'qmeta';

export const BusinessCard = defineMetatype(class {}, {
  name: 'BusinessCard',
  properties: { name: t.string, age: t.int, phones: t.list(t.string) },
});

const Priority = { Low: 0, Normal: 1, High: 2, Urgent: 3 };
const Permission = { NoAccess: 0, Read: 1, Write: 2, ReadWrite: 3, Execute: 4, Remove: 16, Everything: 23 };

defineMetatype(class {}, {
  name: 'Task',
  enums: { Priority: t.enum(Priority, { scoped: false }) },
  flags: { Permissions: t.flags(Permission, { enumName: 'Permission', scoped: false }) },
});

import { writeFileSync } from 'node:fs';
import { HOST_SERVICE } from '../../emulator/model.js';
import type { ImportedObject } from '../../protocols/native/imported-object.js';
import { requireReplica } from '../../remote/replica/replica.js';
import { messageOf } from '../../support/error.js';
import { Declarations } from '../declarations/declarations.js';
import { printError } from '../output.js';
import type { Target } from '../target.js';

export async function types(target: Target, file: string | undefined): Promise<void> {
  const declarations = new Declarations();
  const channel = await target.webChannel();
  if (channel !== undefined) {
    const objects = Object.entries(channel.objects);
    for (const [name, replica] of objects) declarations.reserve(name, replica);
    for (const [name, replica] of objects) declarations.addObserved(name, replica);
  } else {
    const published = (await target.services()).filter(({ name, kind }) => kind === 'object' && name !== HOST_SERVICE);
    for (const name of new Set(published.map((service) => service.name))) {
      try {
        const owner = requireReplica(await target.acquire(name), 'types').owner as ImportedObject;
        declarations.addDescribed(name, await owner.describeRelated());
      } catch (error) {
        printError(`${name} is left out. ${messageOf(error)}`);
        process.exitCode = 1;
      }
      await target.releaseAll();
    }
  }
  if (file === undefined) process.stdout.write(String(declarations));
  else writeFileSync(file, String(declarations));
}

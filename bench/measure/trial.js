// One library, one workload, one round, in a process of its own. It prints the figure.
import { WORKLOADS } from '../workloads.js';
import { bundle } from './bundle.js';
import * as local from './local.js';
import * as remote from './remote.js';
import { subjectFor } from './subject.js';

const [id, name] = process.argv.slice(2);
const { kind, measure, options } = WORKLOADS.find((one) => one.id === id);
const figure = await { ...local, ...remote, bundle }[measure](await subjectFor(kind, name), options ?? {}, name);
process.stdout.write(String(figure), () => process.exit());

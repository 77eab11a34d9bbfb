// One library, one workload, one round, in a process of its own. It prints the figure.
import { GROWTHS, WORKLOADS } from '../workloads.js';
import { bundle } from './bundle.js';
import { connections } from './listeners.js';
import * as local from './local.js';
import * as remote from './remote.js';
import { subjectFor } from './subject.js';

const [id, name, size] = process.argv.slice(2);
const { kind, measure, options, grown } = [...WORKLOADS, ...GROWTHS].find((one) => one.id === id);
const measures = { ...local, ...remote, bundle, connections };
const settings = { ...options, ...(size === 'grown' && grown) };
const figure = await measures[measure](await subjectFor(kind, name), settings, name);
process.stdout.write(String(figure), () => process.exit());

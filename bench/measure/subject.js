export const isOurs = (name) => name.startsWith('qmeta');

/** One library's side of one kind of workload. Nothing else is loaded. */
export async function subjectFor(kind, name) {
  return (await import(isOurs(name) ? '../ours/index.js' : '../peers/index.js')).subjectFor(kind, name);
}

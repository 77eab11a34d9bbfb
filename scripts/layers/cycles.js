/**
 * The groups of files in which each file leads to every other: the strongly connected components, by Tarjan's
 * algorithm. A single file counts only if it imports itself.
 * @param graph - A Map from each file to the files that it imports.
 */
export function cyclesIn(graph) {
  const visitOrder = new Map();
  const stack = [];
  const cycles = [];

  /** Returns the earliest file on the stack that `file` leads back to, as its place in the visit order. */
  function visit(file) {
    const own = visitOrder.size;
    const depth = stack.length;
    visitOrder.set(file, own);
    stack.push(file);
    let earliest = own;
    for (const target of graph.get(file)) earliest = Math.min(earliest, visitOrder.get(target) ?? visit(target));
    if (earliest < own) return earliest;
    const component = stack.splice(depth);
    for (const member of component) visitOrder.set(member, Infinity);
    if (component.length > 1 || graph.get(file).includes(file)) cycles.push(component.sort());
    return Infinity;
  }

  for (const file of graph.keys()) if (!visitOrder.has(file)) visit(file);
  return cycles.sort((a, b) => b.length - a.length);
}

export async function subjectFor(kind, name) {
  const { default: subjects } = await import(`./${kind}.js`);
  return subjects[name]();
}

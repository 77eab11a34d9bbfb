/** For tsup and Playwright, which need `new Function` even in a run that forbids it to qmeta. */
export const toolEnv = {
  ...process.env,
  NODE_OPTIONS: process.env.NODE_OPTIONS?.replace('--disallow-code-generation-from-strings', ''),
};

import { readFile } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import { packageFile } from '../package-files.js';

/** A custom view is fetched over RPC, behind the token, and loaded as a `blob:`. No page may frame the panel. */
const PAGE_POLICY =
  "default-src 'none'; script-src 'self' blob:; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; " +
  "connect-src 'self'; worker-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/** The console's worker is the one place that uses `eval`. */
const WORKER_POLICY = "default-src 'none'; script-src 'unsafe-eval'; connect-src 'self'";

const FILES = new Map<string, readonly [file: string, type: string, policy: string]>([
  ['/', ['index.html', 'text/html', PAGE_POLICY]],
  ['/panel.css', ['panel.css', 'text/css', PAGE_POLICY]],
  ['/panel.js', ['panel.js', 'text/javascript', PAGE_POLICY]],
  ['/worker.js', ['worker.js', 'text/javascript', WORKER_POLICY]],
]);

/** Serves the panel's files, which are the same for everyone, and nothing else. */
export function createPanelSite(): Server {
  return createServer(({ method, url }, response) => {
    const answer = (status: number, type: string, body: string | Buffer, headers = {}): void => {
      const common = {
        'Content-Type': `${type}; charset=utf-8`,
        'X-Content-Type-Options': 'nosniff',
        'Cache-Control': 'no-cache',
      };
      response.writeHead(status, { ...common, ...headers }).end(body);
    };
    const [file, type, policy] = FILES.get(url!.replace(/\?.*/s, '')) ?? [];
    if (file === undefined) return answer(404, 'text/plain', 'There is no such page. The panel is at /.');
    if (method !== 'GET' && method !== 'HEAD')
      return answer(405, 'text/plain', 'Only GET is allowed.', { Allow: 'GET, HEAD' });
    readFile(packageFile('dist/panel', file)).then(
      (body) => answer(200, type!, body, { 'Content-Security-Policy': policy }),
      () => answer(500, 'text/plain', 'The panel is not built. Run `npm run build`.'),
    );
  });
}

// Runs server.ts and client.ts as two processes.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const nodeArguments = (file: string): string[] => [...process.execArgv, fileURLToPath(new URL(file, import.meta.url))];

const server = spawn(process.execPath, nodeArguments('server.ts'), { stdio: ['ignore', 'pipe', 'inherit'] });
process.exitCode = 1; // unless the client gets to the end

for await (const line of createInterface(server.stdout)) {
  console.log(line);
  const url = /tcp:\S+/.exec(line)?.[0];
  if (url === undefined) continue;
  spawn(process.execPath, [...nodeArguments('client.ts'), url], { stdio: 'inherit' }).on('exit', (code) => {
    process.exitCode = code ?? 1;
    server.kill();
  });
}

import { execFileSync } from 'node:child_process';

let made;

/** A self-signed key and certificate for loopback, made once for each test file. */
export function certificate(): { key: string; cert: string } {
  const command = `openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -keyout - -subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1`;
  const [program, ...args] = command.split(' ');
  made ??= execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' });
  const [key, cert] = made.split(/(?=-----BEGIN CERTIFICATE)/);
  return { key, cert };
}

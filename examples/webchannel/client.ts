// Talks to the Qt program in qt-host/, or to host.ts in its place. Usage: client.ts [url]
import { observe, type ReadonlySignal } from 'qmeta';
import { setProperty } from 'qmeta/rpc';
import { connectWebChannel } from 'qmeta/webchannel';

// `qmeta types --url …` writes such declarations.
interface Player {
  volume: number;
  readonly started: ReadonlySignal<[title: string]>;
  play(title: string): number;
}

const channel = await connectWebChannel<{ player: Player }>(process.argv[2] ?? 'ws://127.0.0.1:12345');
const { player } = channel.objects;
observe(player, 'volume').subscribe((volume) => console.log(`volume ${volume}`));
observe(player, 'started').subscribe((title) => console.log(`playing ${title}`));

await setProperty(player, 'volume', 11);
console.log(`track ${await player.play('Morning')}`);
await channel.close();

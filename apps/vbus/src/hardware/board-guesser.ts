import { identifyDtBoard } from '@vbus/proto-pmc';
import { type BusSpec, defineRig } from '@vbus/vdevice';

const MAX_REMEMBERED_CHARACTERS = 512;

/** Tells from the traffic which boards answer on a bus. A DT board counts as an EZHR17EN until it gives its identity. */
export class BoardGuesser {
  private readonly models = new Map<number | undefined, string>();
  private command = '';
  private reply = '';

  get bus(): BusSpec {
    const devices = [...this.models].map(([address, model]) => ({ model, address }));
    const alone = devices.filter(({ address }) => address === undefined);
    const found = alone.length > 0 ? alone : devices;
    const rig = defineRig({ buses: [{ name: 'bus', devices: found.length > 0 ? found : [{ model: 'ezhr17en' }] }] });
    return rig.resolve().buses[0] as BusSpec;
  }

  hostSent(bytes: Uint8Array): void {
    this.command = (this.command + Buffer.from(bytes).toString('latin1')).slice(-MAX_REMEMBERED_CHARACTERS);
    this.reply = '';
  }

  /** Returns whether the guess has changed. */
  boardSent(bytes: Uint8Array): boolean {
    this.reply = (this.reply + Buffer.from(bytes).toString('latin1')).slice(-MAX_REMEMBERED_CHARACTERS);
    const [address, model] = this.speaker() ?? [];
    if (model === undefined || this.models.get(address) === model) return false;
    this.models.set(address, model);
    return true;
  }

  private speaker(): [address: number | undefined, model: string] | undefined {
    if (this.reply.includes('\r\n$ ')) return [undefined, 'gen2'];
    const ktaAxis = Number(/^#(\d\d)/m.exec(this.reply)?.[1]);
    if (ktaAxis >= 1 && ktaAxis <= 16) return [ktaAxis - ((ktaAxis - 1) % 4), 'kta290'];
    const frameStart = Math.max(this.command.lastIndexOf('/'), this.command.lastIndexOf('\x02'));
    const address = this.command.charCodeAt(frameStart + 1) - '0'.charCodeAt(0);
    if (frameStart < 0 || !(address >= 1 && address <= 16) || !this.reply.includes('\x03')) return undefined;
    return [address, identifyDtBoard(this.reply) ?? this.models.get(address) ?? 'ezhr17en'];
  }
}

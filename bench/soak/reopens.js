import { Client, configure } from '../client.js';
import { figure } from '../figures.js';
import { rigFile, withRig } from '../rig.js';
import { wearRow } from './wear.js';

export async function* reopens(scaled) {
  const count = scaled(10_000);
  yield await withRig([rigFile({ timing: 'instant' })], (rig) => {
    configure(rig.paths[0]);
    return wearRow(`${figure(count)} opens and closes, each with two exchanges`, rig, count, (number) => {
      const client = new Client(rig.paths[0]);
      client.setAndReadBack(number);
      client.close();
    });
  });
}

import { type BoardModel, type Hardware, messageOf, UsageError } from '@vbus/vdevice';
import { knownModels, modelNamed } from '../rig/known-models.js';
import { paint } from '../terminal/paint.js';
import { table } from '../terminal/table.js';

function usualHardware(model: BoardModel): Hardware {
  const options = Object.entries(model.options ?? {}).map(([key, option]) => [key, option.default]);
  try {
    const { baudRate, axes, inputs, outputs } = model.hardware(Object.fromEntries(options));
    return { baudRate, axes: [...axes], inputs: [...inputs], outputs: [...outputs] };
  } catch (error) {
    throw new UsageError(`there is a bug in hardware() of the model ${model.name}: ${messageOf(error)}`);
  }
}

function heading(model: BoardModel): string {
  const { addresses } = model;
  const { axes, baudRate } = usualHardware(model);
  const listed = addresses.length > 4 ? `${addresses[0]} to ${addresses.at(-1)}` : addresses.join(', ');
  const facts = [
    `${axes.length} ${axes.length === 1 ? 'axis' : 'axes'}`,
    `${baudRate} baud`,
    listed ? `addresses ${listed}` : 'no address',
  ];
  return `${paint(process.stdout, 'bold', model.name)}  ${model.title}: ${facts.join('; ')}`;
}

function overview(model: BoardModel): string {
  const { inputs, outputs } = usualHardware(model);
  const lists = {
    options: Object.entries(model.options ?? {}).map(([key, { values }]) => `${key}=${values.join('|')}`),
    inputs: inputs.map(({ name }) => name),
    outputs: outputs.map(({ name }) => name),
  };
  const lines = Object.entries(lists).filter(([, names]) => names.length > 0);
  return [heading(model), ...lines.map(([label, names]) => `  ${label.padEnd(8)} ${names.join(' ')}`)].join('\n');
}

function details(model: BoardModel): string {
  const { inputs, outputs } = usualHardware(model);
  const rows = [
    ...Object.entries(model.options ?? {}).map(([key, option]) => [
      'option',
      key,
      `${option.summary}: ${option.values.join(', ')}. Default: ${option.default}`,
    ]),
    ...inputs.map(({ name, aliases = [], summary }) => ['input', [name, ...aliases].join(', '), summary]),
    ...outputs.map(({ name, summary }) => ['output', name, summary]),
  ];
  return `${heading(model)}\n\n${table(['kind', 'name', 'meaning'], rows)}`;
}

/** `word` is a model, or else a rig file. */
export async function modelsCommand(word: string | undefined, flags: { rig?: string } = {}): Promise<void> {
  const isFile = word !== undefined && flags.rig === undefined && /[./\\]/.test(word);
  const models = await knownModels(isFile ? word : flags.rig);
  console.log(word === undefined || isFile ? models.map(overview).join('\n\n') : details(modelNamed(word, models)));
}

// Tells the user what a hunt found.
import { printable } from '@vbus/vdevice';
import { paint } from '../terminal/paint.js';
import { MAX_FRAMES } from './frames.js';
import type { HuntResult, Tried } from './hunt.js';
import { OUTCOMES } from './outcome.js';

const INDENT = ' '.repeat(8);
const MAX_NAMED_COMMANDS = 5;

/** The first of the strikes that had the same outcome, from the same kind of fault on the same command, numbers aside. */
export interface Finding extends Tried {
  readonly likeCount: number;
}

export function groupFindings(tried: readonly Tried[]): Finding[] {
  const groups = new Map<string, Finding>();
  for (const each of tried.filter(({ harm }) => harm)) {
    const key = JSON.stringify([each.outcome, each.strike.kind, each.strike.shape]);
    const first = groups.get(key);
    groups.set(key, first ? { ...first, likeCount: first.likeCount + 1 } : { ...each, likeCount: 0 });
  }
  return [...groups.values()].sort((a, b) => OUTCOMES.indexOf(a.outcome) - OUTCOMES.indexOf(b.outcome));
}

function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

export function findingLines(
  { outcome, story, harm, replay, likeCount }: Finding,
  report: string | undefined,
): string[] {
  const likes = likeCount > 0 ? ` (and ${likeCount} more like it)` : '';
  return [
    `${paint(process.stdout, 'red', outcome.padEnd(INDENT.length))}${printable(`${story}: ${harm}${likes}`)}`,
    // A line feed can only be one of the user's own, inside quotes.
    `${INDENT}${replay.split('\n').map(printable).join('\n')}`,
    ...(report ? [`${INDENT}${printable(report)}`] : []),
  ];
}

export function progressLine(tried: readonly Tried[], planned: number): string {
  return `${tried.length} of ${counted(planned, 'strike')} made, ${counted(groupFindings(tried).length, 'finding')}`;
}

export function summaryLine({ runCount, tried }: HuntResult, findingCount: number): string {
  const tally = OUTCOMES.map((outcome) => [tried.filter((each) => each.outcome === outcome).length, outcome] as const);
  const parts = [
    `${runCount - tried.length} clean`,
    ...tally.filter(([count]) => count > 0).map((pair) => pair.join(' ')),
  ];
  return `${counted(findingCount, 'finding')} in ${counted(runCount, 'run')}: ${parts.join(', ')}`;
}

/** What the hunt did not try, so that no finding is not taken for more than it is. */
export function gapLines({ runCount, tried, leftOut, isCutShort }: HuntResult): string[] {
  const lines: string[] = [];
  if (leftOut.length > 0) {
    const kinds = [...new Set(leftOut.map(({ kind }) => kind))];
    const tally = kinds.map((kind) => `${leftOut.filter((strike) => strike.kind === kind).length} ${kind}`);
    const commands = [...new Set(leftOut.map(({ command }) => `"${command}"`))];
    const more = commands.length > MAX_NAMED_COMMANDS ? ` and ${commands.length - MAX_NAMED_COMMANDS} more` : '';
    lines.push(
      `--max-runs left out ${counted(leftOut.length, 'strike')} (${tally.join(', ')}) on ${commands.slice(0, MAX_NAMED_COMMANDS).join(', ')}${more}. Make them all with --max-runs ${runCount + leftOut.length}`,
    );
  }
  const missed = tried.filter(({ hasStruck }) => !hasStruck);
  if (missed.length > 0)
    lines.push(
      `${counted(missed.length, 'strike')} never struck, as the program sent the command less often than in the clean run. The first: ${missed[0]?.replay}`,
    );
  if (isCutShort) lines.push(`only the first ${counted(MAX_FRAMES, 'frame')} of the clean run were looked at`);
  return lines;
}

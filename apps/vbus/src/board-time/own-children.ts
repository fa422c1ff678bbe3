import type { ChildProcess } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';

/** The processes that vbus has started through Node. Any other child of vbus is an orphan of the program. */
export class OwnChildren {
  private readonly children = new Set<ChildProcess>();
  private hasChanged = true;

  /** It knows only of those that start after it is made. */
  constructor() {
    subscribe('child_process', (message) => {
      const child = (message as { process: ChildProcess }).process;
      this.children.add(child);
      this.hasChanged = true;
      // A child that could not start gets `close` and no `exit`.
      for (const event of ['exit', 'close'])
        child.once(event, () => {
          if (this.children.delete(child)) this.hasChanged = true;
        });
    });
  }

  /** Their ids, if they have changed since the last call. */
  takeChange(): number[] | undefined {
    if (!this.hasChanged) return undefined;
    this.hasChanged = false;
    return [...this.children].flatMap(({ pid }) => pid ?? []);
  }
}

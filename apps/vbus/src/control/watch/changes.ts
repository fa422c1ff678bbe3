/** Remembers what a reader has been told, so that only changes are sent. */
export class Changes {
  private readonly told = new Map<string, string>();

  /** The value, if it differs from the last one of this name. */
  only<Value>(name: string, value: Value): Value | undefined {
    const text = JSON.stringify(value);
    if (this.told.get(name) === text) return undefined;
    this.told.set(name, text);
    return value;
  }
}

/** How many items a frame looks at. A large rig takes several frames, so that no frame holds up the boards. */
const ITEMS_PER_FRAME = 32;

/** Goes round a list, a part at a time, and tells which items have changed. */
export class Sweep<Item, View> {
  private readonly changes = new Changes();
  private next = 0;

  constructor(
    private readonly items: readonly Item[],
    private readonly nameOf: (item: Item) => string,
    private readonly viewOf: (item: Item) => View,
  ) {}

  /** `urgent` is looked at out of turn. */
  take(urgent: Item | undefined): View[] | undefined {
    const part = this.items.slice(this.next, this.next + ITEMS_PER_FRAME);
    this.next = this.next + ITEMS_PER_FRAME < this.items.length ? this.next + ITEMS_PER_FRAME : 0;
    if (urgent && !part.includes(urgent)) part.push(urgent);
    const changed = part.flatMap((item) => this.changes.only(this.nameOf(item), this.viewOf(item)) ?? []);
    return changed.length > 0 ? changed : undefined;
  }
}

/** A queue that makes room by dropping its oldest item. */
export class Ring<Item> {
  private readonly slots: (Item | undefined)[] = [];
  private first = 0;
  size = 0;

  constructor(private readonly capacity: number) {}

  /** Returns the item that had to go, if one did. */
  push(item: Item): Item | undefined {
    const dropped = this.size === this.capacity ? this.shift() : undefined;
    this.slots[(this.first + this.size++) % this.capacity] = item;
    return dropped;
  }

  shift(): Item | undefined {
    if (this.size === 0) return undefined;
    const item = this.slots[this.first];
    this.slots[this.first] = undefined;
    this.first = --this.size === 0 ? 0 : (this.first + 1) % this.capacity;
    return item;
  }

  takeAll(): Item[] {
    return Array.from({ length: this.size }, () => this.shift() as Item);
  }
}

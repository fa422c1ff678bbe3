/** The newest items, numbered from the first that was ever added. */
export class EventList<Item> {
  first = 0;
  private items: Item[] = [];

  constructor(private readonly capacity: number) {}

  get end(): number {
    return this.first + this.items.length;
  }

  add(item: Item): void {
    if (this.items.length === this.capacity) this.first += this.items.splice(0, Math.ceil(this.capacity / 4)).length;
    this.items.push(item);
  }

  /** All that are kept from this number on. */
  from(number: number): Item[] {
    return this.items.slice(Math.max(0, number - this.first));
  }
}

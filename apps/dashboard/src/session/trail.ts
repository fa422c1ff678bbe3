import { signal } from '@preact/signals';

/** The newest items of a stream. Readers hear of changes once per screen refresh, so a hidden page draws nothing. */
export class Trail<Item> {
  items: Item[] = [];
  /** How many old items have made room for new ones. */
  forgotten = 0;
  /** How much vbus left out because the page fell behind, in the unit of its stream. */
  missed = 0;
  private readonly version = signal(0);
  private telling = false;

  constructor(private readonly capacity: () => number) {}

  /** Reading this in a component or an effect runs it again after each change. */
  get live(): this {
    void this.version.value;
    return this;
  }

  add(items: readonly Item[], missed = 0): void {
    for (const item of items) this.items.push(item);
    this.forgotten += this.items.splice(0, this.items.length - this.capacity()).length;
    this.missed += missed;
    this.tell();
  }

  clear(): void {
    this.items = [];
    this.forgotten = 0;
    this.missed = 0;
    this.tell();
  }

  protected tell(): void {
    if (this.telling) return;
    this.telling = true;
    requestAnimationFrame(() => {
      this.telling = false;
      this.version.value++;
    });
  }
}

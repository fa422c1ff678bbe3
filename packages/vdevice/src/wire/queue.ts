interface Link<Item> {
  readonly item: Item;
  next?: Link<Item>;
}

/** First in, first out, with a running count of the bytes that it holds. */
export class ByteQueue<Item extends { readonly bytes: Uint8Array }> {
  byteCount = 0;
  private head: Link<Item> | undefined;
  private tail: Link<Item> | undefined;

  push(item: Item): void {
    const link = { item };
    if (this.head && this.tail) this.tail.next = link;
    else this.head = link;
    this.tail = link;
    this.byteCount += item.bytes.length;
  }

  shift(): Item | undefined {
    const item = this.head?.item;
    this.head = this.head?.next;
    this.byteCount -= item?.bytes.length ?? 0;
    return item;
  }

  clear(): void {
    this.head = undefined;
    this.tail = undefined;
    this.byteCount = 0;
  }
}

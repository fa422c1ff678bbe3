export const AXES_PER_CARD = 4;

/** The first axis address of a card, for each setting of DIP switches 1 and 2. */
export const CARD_ADDRESSES = [1, 5, 9, 13] as const;

export function isAddress(address: number): boolean {
  return Number.isInteger(address) && address >= 1 && address <= AXES_PER_CARD * CARD_ADDRESSES.length;
}

/** Which of its card's axes an address names, from 0. */
export function axisIndex(address: number): number {
  return (address - 1) % AXES_PER_CARD;
}

/** The first address of the card that answers to an address. */
export function cardAddress(address: number): number {
  return address - axisIndex(address);
}

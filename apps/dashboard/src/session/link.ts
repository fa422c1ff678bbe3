import { computed, signal } from '@preact/signals';

export type Link = 'connecting' | 'live' | 'gone' | 'refused' | 'crowded' | 'report';

export const link = signal<Link>('connecting');
export const isReport = computed(() => link.value === 'report');

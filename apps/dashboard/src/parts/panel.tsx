import type { ComponentChildren, VNode } from 'preact';

interface Props {
  readonly title: string;
  /** Controls beside the title. */
  readonly tools?: ComponentChildren;
  readonly children: ComponentChildren;
  readonly class: string;
}

export function Panel({ title, tools, children, class: name }: Props): VNode {
  return (
    <section class={`panel ${name}`} aria-label={title} tabIndex={-1}>
      <header>
        <h2>{title}</h2>
        {tools}
      </header>
      {children}
    </section>
  );
}

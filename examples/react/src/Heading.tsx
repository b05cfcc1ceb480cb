import type { ReactNode } from 'react';

const focus = (element: HTMLElement | null) => element?.focus();

/** A page's heading. It takes the focus, so that the keyboard follows a link into the page. */
export function Heading({ children }: { children: ReactNode }) {
  return (
    <h1 tabIndex={-1} ref={focus}>
      {children}
    </h1>
  );
}

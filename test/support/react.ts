import { act, type ReactNode } from 'react';
import { createRoot } from 'react-dom/client';
import { expect, onTestFinished, vi } from 'vitest';
import { calm } from './newsroom';

Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: true });

/** Fails the test on any complaint from React, unless the test takes it out of the list. */
export function watchConsole() {
  const spy = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => {
    // React warns when its server and client renderers share a process, as only a test's do.
    const complaints = spy.mock.calls.filter(([text]) => !/multiple renderers/.test(text));
    spy.mockRestore();
    expect(complaints).toEqual([]);
  });
  return spy;
}

/** Does something, and waits for the answers and the renders that follow. */
export async function settle(work: () => unknown = () => {}) {
  await act(async () => void work());
  await act(calm);
}

/** Renders into a new element for the length of a test. */
export async function mount(node: ReactNode) {
  const complaints = watchConsole();
  const element = document.createElement('div');
  const root = createRoot(element);
  const render = (next: ReactNode) => settle(() => root.render(next));
  onTestFinished(() => act(async () => root.unmount()));
  await render(node);
  return { element, root, render, complaints, text: () => element.textContent };
}

/** Changes an input as a keystroke does, past the setter that React watches. */
export function type(input: HTMLInputElement | null, text: string) {
  return settle(() => {
    Reflect.set(HTMLInputElement.prototype, 'value', text, input);
    input?.dispatchEvent(new Event('input', { bubbles: true }));
  });
}

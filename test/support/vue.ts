import { expect, onTestFinished } from 'vitest';
import { type Component, createApp, effectScope, type Plugin } from 'vue';

/** Mounts a component for the length of a test, which fails on any warning from Vue. */
export function mount(component: Component, plugin?: Plugin) {
  const element = document.createElement('div');
  const warnings: string[] = [];
  const app = createApp(component);
  app.config.warnHandler = (message) => warnings.push(message);
  if (plugin) app.use(plugin);
  app.mount(element);
  onTestFinished(() => {
    app.unmount();
    expect(warnings).toEqual([]);
  });
  return { element, text: () => element.textContent };
}

/** Runs composables in a scope that ends with the test, or when `stop` is called. */
export function inScope<T extends object>(run: () => T) {
  const scope = effectScope();
  const stop = () => scope.stop();
  onTestFinished(stop);
  return { ...(scope.run(run) as T), stop };
}

/** Changes an input as a keystroke does. */
export function type(input: HTMLInputElement, text: string): void {
  input.value = text;
  input.dispatchEvent(new Event('input'));
}

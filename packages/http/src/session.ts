import type { Middleware } from './types';

const SESSION = /* @__PURE__ */ Symbol.for('jsonapi-live.session');

/** Marks one of the arguments of a step with the session of its call. */
export function inSession<T extends object>(argument: T, session: AbortSignal | undefined): T {
  return Object.assign(argument, { [SESSION]: session });
}

/** The session of a step's call. A step that is wrapped in another may get either argument anew. */
export function sessionOf(request: object, next: object): AbortSignal | undefined {
  return Reflect.get(request, SESSION) ?? Reflect.get(next, SESSION);
}

/** Marks an `auth` step with the function that makes it forget its user. */
export function withSignOut(step: Middleware, signOut: () => void): Middleware {
  return Object.assign(step, { [SESSION]: signOut });
}

/** Has an `auth` step forget its user. One that has not signed for a store knows of none of its sessions. */
export function signOutOf(step: Middleware | undefined): void {
  if (step) Reflect.get(step, SESSION)?.();
}

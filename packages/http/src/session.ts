const SESSION = /* @__PURE__ */ Symbol.for('jsonapi-live.session');

/** Marks one of the arguments of a step with the session of its call. */
export function inSession<T extends object>(argument: T, session: AbortSignal | undefined): T {
  return Object.assign(argument, { [SESSION]: session });
}

/** The session of a step's call. A step that is wrapped in another may get either argument anew. */
export function sessionOf(request: object, next: object): AbortSignal | undefined {
  return Reflect.get(request, SESSION) ?? Reflect.get(next, SESSION);
}

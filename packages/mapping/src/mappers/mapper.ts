import { createCodec, createDecoder, unwrap } from '@jsonapi-live/codec';
import { isObject, refuse } from '@jsonapi-live/document';
import type { Unchecked } from '@jsonapi-live/schema';
import { lens } from '../lenses/lens';
import { type Convert, isReversible, keyStep, STEPS, toSteps } from '../lenses/steps';
import type { Lens, Reads, Writes } from '../lenses/types';
import { type Listener, type ObserveOptions, observe } from './observe';
import { guardCycles, type Route, transfer, updateWith } from './transfer';
import type { Mapper, TwoWayMapper } from './types';

type Definition = (from: Lens<Unchecked>) => unknown;

/** One direction of a mapper. */
interface Direction {
  routes(): readonly Route[];
  convert: Convert;
}

/** A one-way mapper, from a function that gives the lens for each field of the target. */
function oneWay<Source = Unchecked, Target = Unchecked>(
  define: (from: Lens<Source>) => { [Name in keyof Target]: Reads<Source, Target[Name]> },
): Mapper<Source, Target> {
  return createMapper(toDirection(lazyRoutes(define, false))) as never;
}

/** A mapper that also works backward, so each of its lenses has to be two-way. */
function twoWay<Source = Unchecked, Target = Unchecked>(
  define: (from: Lens<Source>) => { [Name in keyof Target]: Writes<Source, Target[Name]> },
): TwoWayMapper<Source, Target> {
  const routes = lazyRoutes(define, true);
  const reversed = once(() => routes().map(({ name, from, to }) => ({ name, from: to, to: from })));
  return createMapper(toDirection(routes), toDirection(reversed)) as never;
}

/** Makes a one-way mapper between two shapes; `mapper.twoWay` makes one that also goes back. */
export const mapper = /* @__PURE__ */ Object.assign(oneWay, { twoWay });

/** The definition runs on first use, so that it can name its own mapper, or a later one. */
function lazyRoutes(define: Definition, isTwoWay: boolean): () => readonly Route[] {
  const usage = "mapper() takes a function such as (from) => ({ name: from.at('title') }).";
  if (typeof define !== 'function') refuse(usage);
  return once(() => {
    const fields = define(lens());
    if (!isObject(fields)) refuse(usage);
    return Object.entries(fields).flatMap(([name, field]) => {
      if (field === undefined) return [];
      const from = toSteps(field);
      if (isTwoWay && !isReversible(from)) {
        refuse(`The field "${name}" of a two-way mapper has a one-way step. Use a two-way codec.`);
      }
      return { name, from, to: [keyStep(name)] };
    });
  });
}

function toDirection(routes: Direction['routes']): Direction {
  return { routes, convert: guardCycles((...values) => transfer(routes(), ...values)) };
}

function createMapper(forward: Direction, backward?: Direction): object {
  const tryConvert = (source: unknown) => forward.convert(source);
  const tryUpdate = (source: unknown, target: unknown) =>
    updateWith(forward.convert, source, target);
  return {
    [STEPS]: [{ forward: forward.convert, backward: backward?.convert, isCopy: true }],
    tryConvert,
    tryUpdate,
    convert: (source: unknown) => unwrap(tryConvert(source)),
    update: (source: unknown, target: unknown) => unwrap(tryUpdate(source, target)),
    observe: (source: unknown, target: unknown, listener?: Listener, options?: ObserveOptions) =>
      observe(forward.routes(), source, target, listener, options),
    codec: backward
      ? createCodec(tryConvert, (target) => backward.convert(target))
      : createDecoder(tryConvert),
    ...(backward && { flip: () => createMapper(backward, forward) }),
  };
}

function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

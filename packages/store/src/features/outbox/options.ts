import { type Identifier, toId, toList } from '@jsonapi-live/document';
import { holdsSecret, withoutSecrets } from '@jsonapi-live/http';
import { findHandle, recordOf } from '../../kernel/handle';
import type { Write } from '../../saving/write';
import { joinHeaders } from '../../transport/headers';
import type { PersistenceContext } from '../persistence/context';
import type { StoredOptions } from '../persistence/format';
import { tag, untag } from '../persistence/values';
import type { QueueItem } from './item';

/** How the outbox behaves. */
export interface OutboxOptions {
  /** Sends an `Idempotency-Key` with each create, so that one whose outcome is unknown is repeated. */
  idempotencyKey?: boolean;
  /** More of a write's own headers to store with it. Never name one that holds a credential. */
  headers?: readonly string[];
}

/** Any other header may be a credential. */
const HARMLESS = /^((accept|content)-language|prefer|if-.*)$/;

/** The part of a write's options that may be stored. */
export function storeOptions(
  { references }: PersistenceContext,
  { headers, under, replace, include, fields, params, meta }: Write['options'],
  allowed: readonly string[] = [],
): StoredOptions {
  const isHarmless = (name: string) =>
    HARMLESS.test(name) || allowed.some((each) => each.toLowerCase() === name);
  const kept = Object.entries(joinHeaders(headers)).filter(
    ([name, value]) => value != null && isHarmless(name),
  );
  const plain = Object.entries(params ?? {}).filter(([name]) => !holdsSecret(`?${name}=x`));
  const parents = toList(under).map((parent) => {
    const entry = findHandle(parent)?.entry;
    const { type, id } = parent as Identifier;
    return entry ? references.to(entry) : { type, id: toId(id) };
  });
  const rest = withoutSecrets({
    include,
    fields,
    params: params && Object.fromEntries(plain),
    meta,
  });
  const given = Object.entries(rest).filter(([, value]) => value !== undefined);
  return {
    headers: kept.length ? (Object.fromEntries(kept) as Record<string, string>) : undefined,
    under: parents.length ? parents : undefined,
    replace,
    rest: given.length ? tag(Object.fromEntries(given), true) : undefined,
  };
}

/** The options to send a write with. */
export function restoreOptions(
  { references }: PersistenceContext,
  item: QueueItem,
): Write['options'] {
  const { headers, under, replace, rest } = item.stored.options;
  return {
    ...(untag(rest) as object),
    ...item.options,
    headers: joinHeaders(item.options?.headers, headers),
    under: under?.map((parent) => {
      const entry = references.find(parent);
      return entry ? recordOf(entry) : parent;
    }),
    replace,
  };
}

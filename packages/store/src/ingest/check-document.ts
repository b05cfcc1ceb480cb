import {
  DocumentError,
  isObject,
  type JsonApiDocument,
  limitError,
  parseJson,
  type ResourceObject,
  readDocument,
  toList,
} from '@jsonapi-live/document';
import type { Core } from '../kernel/core';

/** Runs a document's `fromWire` hooks and checks it, without changing the store. */
export function checkDocument(core: Core, input: unknown): JsonApiDocument {
  const { limits } = core;
  const embedded = new Set<ResourceObject>();
  const document = readDocument(adjust(core, parseJson(input, limits)), limits, embedded);
  if (!embedded.size) return document;

  // Whole resources that stand in place of identifiers count as included. They may hold more.
  const lifted: ResourceObject[] = [];
  const others = Array.isArray(document.included) ? document.included : [];
  const room = limits.resources - toList(document.data).length - others.length;
  for (const data of embedded) {
    if (embedded.size > room) throw limitError(limits, 'resources');
    try {
      lifted.push(readDocument(adjust(core, { data }), limits, embedded).data as ResourceObject);
    } catch (error) {
      if (!(error instanceof DocumentError)) throw error;
      core.warn(`${data.type} "${data.id}" is taken as an identifier only: ${error.message}`);
    }
  }
  return { ...document, included: lifted.concat(others) };
}

/** A resource as its type's `fromWire` has it. Anything else is left for the check to refuse. */
export function fromWire<T>({ registry }: Core, resource: T): T | ResourceObject {
  if (!isObject(resource) || typeof resource.type !== 'string') return resource;
  return registry.model(resource.type).fromWire?.(resource as never) ?? resource;
}

/** The hooks come before the check, since one may supply an id. */
function adjust(core: Core, document: unknown): unknown {
  const hasHooks = core.registry.declared.some((model) => model.fromWire);
  if (!hasHooks || !isObject(document) || !(document.data ?? document.included)) return document;
  const each = (part: unknown) =>
    Array.isArray(part) ? part.map((item) => fromWire(core, item)) : fromWire(core, part);
  try {
    return { ...document, data: each(document.data), included: each(document.included) };
  } catch (error) {
    // If the hook tripped over a fault in the document, that is the better error.
    readDocument(document, core.limits);
    throw error;
  }
}

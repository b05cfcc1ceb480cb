import { refuse, toId, toList } from '@jsonapi-live/document';
import type { Entry, Slot } from '@jsonapi-live/graph';
import { type Address, type Filter, isCutShort, mergeQuery } from '@jsonapi-live/query';
import { View } from '../features/views/view';
import { Watch } from '../features/watch';
import { relationshipRead } from '../fetching/endpoints';
import { read } from '../fetching/read';
import { keyOf, type ReadRequest } from '../fetching/request';
import type { DocumentResponse } from '../fetching/response';
import { checkOptions, checkWatchOptions, requireFunction } from '../kernel/check-options';
import { type Core, INTERNALS } from '../kernel/core';
import { recordOf, requireHandle } from '../kernel/handle';
import type { AnyRecord, RequestOptions } from '../kernel/options';
import { register } from '../kernel/register';
import { Unwrapped } from '../kernel/vue-mark';
import { joinHeaders } from '../transport/headers';
import { addressFor, toParents } from '../transport/urls';
import type { WatchOptions } from '../types';

/** What a query reads: a type, one resource of it, or the targets of a relationship. */
type Subject = { type: string; id?: string } | { entry: Entry; slot: Slot };

/** An immutable description of what to read, run on the server or over the store. */
export class Query extends Unwrapped {
  readonly #core: Core;
  readonly #subject: Subject;
  readonly #options: RequestOptions;

  constructor(core: Core, subject: Subject, options: RequestOptions = {}) {
    super();
    if ('type' in subject && (!subject.type || typeof subject.type !== 'string')) {
      refuse('A query needs a type.', 'query');
    }
    this.#core = core;
    this.#subject = subject;
    this.#options = options;
  }

  /** For the bindings, which make a watch or a view while rendering and open it afterwards. */
  get [INTERNALS]() {
    const core = this.#core;
    return {
      core,
      subject: this.#subject,
      options: this.#options,
      with: (options?: RequestOptions) => this.#with(options),
      key: () => keyOf(core, this.#request()),
      watch: (options?: WatchOptions) =>
        new Watch(core, this.#request(), () => this.#standIn(), options),
      view: () => this.#view(),
    };
  }

  get url(): string {
    return this.#request().url;
  }

  where(filter: Filter): Query {
    return this.#with({ filter });
  }

  sort(...sort: string[]): Query {
    return this.#with({ sort: sort.flat() });
  }

  include(...include: string[]): Query {
    return this.#with({ include: include.flat() });
  }

  fields(fields: RequestOptions['fields'], ...more: never[]): Query {
    if (more.length) refuse('fields() takes one list, or lists by type.', 'query');
    return this.#with({ fields });
  }

  page(page: RequestOptions['page']): Query {
    return this.#with({ page });
  }

  params(params: RequestOptions['params']): Query {
    return this.#with({ params });
  }

  headers(headers: RequestOptions['headers']): Query {
    return this.#with({ headers });
  }

  under(...parents: unknown[]): Query {
    return this.#with({ under: [...toList(this.#options.under), ...parents.flat()] });
  }

  gate(gate: (record: AnyRecord) => unknown): Query {
    return this.#with({ gate });
  }

  apply(scope: (query: Query) => Query): Query {
    requireFunction(scope, 'apply');
    return scope(this) ?? refuse('A scope has to return a query.', 'query');
  }

  /** One resource has no filter, sort or page. */
  byId(id: unknown): Query {
    const { filter: _filter, sort: _sort, page: _page, ...options } = this.#options;
    return new Query(this.#core, { type: this.#address('byId').type, id: toId(id) }, options);
  }

  async fetch(options?: RequestOptions): Promise<DocumentResponse> {
    return read(this.#core, this.#with(options).#request());
  }

  /** Calls a custom endpoint below the collection or the resource. */
  async action(action: string, given?: RequestOptions): Promise<DocumentResponse> {
    const core = this.#core;
    const query = this.#with(given);
    const options = query.#options;
    const address = query.#address('action');
    const url = core.router.url({ ...address, action }, options);
    return read(core, { url, options: { method: 'POST', ...options }, types: [address.type] });
  }

  async first(options?: RequestOptions): Promise<AnyRecord | undefined> {
    const asked = this.#with(options);
    const { page, gate } = asked.#options;
    const subject = this.#subject;
    const isList = 'slot' in subject ? subject.slot.kind === 'many' : subject.id === undefined;
    // Only a named dialect knows its server's word for a page's size.
    const isPaged = isList && this.#core.dialect.page && !page && !gate;
    const query = isPaged ? asked.page({ size: 1 }) : asked;
    for await (const record of query) return record;
  }

  async all({ pageSize: size, ...options }: RequestOptions & { pageSize?: number } = {}) {
    const records: AnyRecord[] = [];
    const query = (size ? this.page({ size }) : this).#with(options);
    const release = register(this.#core.roots, () =>
      records.map((each) => requireHandle(each).entry),
    );
    try {
      for await (const record of query) records.push(record);
      return records;
    } finally {
      release();
    }
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<AnyRecord> {
    // A record that moves to a later page during the walk is given once.
    const given = new WeakSet<AnyRecord>();
    const first = await this.fetch();
    let count = 0;
    for (let page: DocumentResponse | undefined = first; page; page = await page.next) {
      const { primary, shape } = page[INTERNALS].result;
      count += primary.length;
      for (const record of toList<AnyRecord>(page.data)) {
        if (!given.has(record)) yield record;
        given.add(record);
      }
      if (!page.next && shape === 'many' && isCutShort(first, page, count)) {
        this.#core.warn(
          `The server has more than the ${count} resources read, and names no next page. Use a dialect with "paging" or "next".`,
        );
      }
    }
  }

  watch(options?: WatchOptions): Watch {
    return this[INTERNALS].watch(checkWatchOptions(this.#core, options)).open();
  }

  local(): View {
    return this[INTERNALS].view().open();
  }

  #with(added: RequestOptions = {}): Query {
    const { headers, gate } = this.#options;
    const options = mergeQuery(this.#options, checkOptions(this.#core, added));
    if (headers && added.headers) options.headers = joinHeaders(headers, added.headers);
    if (gate && added.gate) options.gate = (record) => gate(record) && added.gate?.(record);
    return new Query(this.#core, this.#subject, options);
  }

  #address(member?: string): Address {
    const core = this.#core;
    const subject = this.#subject;
    if ('slot' in subject) refuse(`A relationship's query has no ${member}().`, 'query');
    const known = subject.id !== undefined && core.graph.table(subject.type).byId.get(subject.id);
    const options = this.#options;
    const under = known ? addressFor(known, options).under : toParents(core, options.under);
    return { ...subject, under };
  }

  #request(): ReadRequest {
    const before = this.#core.unknownFields;
    const request = this.#write();
    if (this.#core.unknownFields > before) request.rewrite = () => this.#write().url;
    return request;
  }

  #write(): ReadRequest {
    const core = this.#core;
    const subject = this.#subject;
    const options = this.#options;
    if ('slot' in subject) {
      return relationshipRead(subject.entry.current, subject.slot, 'related', options);
    }
    const { type, id } = subject;
    const { include = core.registry.model(type).include } = options;
    const url = core.router.url(this.#address(), { ...options, include });
    return { url, options, types: [type], expects: id === undefined ? 'many' : 'one' };
  }

  /** The loaded entry that a query for one record asks for, if it asks for nothing more. */
  #standIn(): Entry | undefined {
    const subject = this.#subject;
    if ('slot' in subject || subject.id === undefined) return;
    const table = this.#core.graph.table(subject.type);
    const entry = table.byId.get(subject.id);
    const { include = table.model.include, fields, sync, gate } = this.#options;
    if (!entry?.exists || entry.layer || include?.length || fields || sync === false) return;
    if (!gate || gate(recordOf(entry))) return entry;
  }

  #view(): View {
    const core = this.#core;
    const subject = this.#subject;
    if ('slot' in subject) return new View(core, subject, this.#options);
    const table = core.graph.table(subject.type);
    const { parent } = table.model;
    const under = parent && { [parent]: toList(this.#options.under).at(-1) };
    return new View(core, { table }, this.where({ id: subject.id, ...under }).#options);
  }
}

/** Conditions by field or relationship path, and the groups `$and`, `$or` and `$not`. */
export type Filter = Readonly<Record<string, unknown>>;

/** What to read, as plain data. Fields go by their names, not their wire keys. */
export interface QueryDescription {
  include?: string | readonly string[];
  /** By type, or a bare list for the type being read. */
  fields?: readonly string[] | Readonly<Record<string, string | readonly string[] | undefined>>;
  sort?: string | readonly string[];
  filter?: Filter;
  page?: Readonly<Record<string, string | number | undefined>>;
  /** Further query parameters, written as they are named. */
  params?: Readonly<Record<string, unknown>>;
}

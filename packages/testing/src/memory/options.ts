/** How a memory server answers, where the specification leaves it the choice. */
export interface Behaviour {
  /** The size of a page where a request names none. Lists are whole by default. */
  pageSize?: number;
  /** With `'included'`, a to-many has `data` only where an include path follows it. */
  linkage?: 'always' | 'included';
  /** Answers a write with 204 whenever the client already knows the result. */
  noContent?: boolean;
  /** Gives fields that the server sets by itself, after each create or update that a request makes. */
  compute?(
    row: { type: string; id: string } & Record<string, unknown>,
    kind: 'create' | 'update',
  ): Record<string, unknown> | undefined;
}

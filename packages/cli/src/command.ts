import type { ParseArgsConfig } from 'node:util';
import type { Input } from './input/read';

export const EXIT = { ok: 0, faults: 1, usage: 2, unreadable: 3 } as const;

export type Flags = Record<string, string | boolean | (string | boolean)[] | undefined>;

/** What a command found, for a person and for `--json`. */
export interface Report {
  lines: string[];
  json: unknown;
  /** What the user should check. Goes to standard error, so that the output can be redirected. */
  notes?: string[];
  hasFaults?: boolean;
}

interface Usage {
  summary: string;
  options: NonNullable<ParseArgsConfig['options']>;
  /** The help for `options`, a line each. */
  help: string[];
}

/** A command that is given URLs, and decides for itself what to request. */
export interface ApiCommand extends Usage {
  visit(urls: readonly string[], headers: Headers): Promise<Report>;
}

/** A command that works on inputs, which are read for it. */
export interface Command extends Usage {
  readsYaml?: boolean;
  /** Checks the flags before any input is read, and returns the work to do. */
  prepare(flags: Flags): (inputs: Input[]) => Report;
}

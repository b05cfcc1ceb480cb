import { isObject } from '@jsonapi-live/document';
import { type ValidateOptions, validate } from '@jsonapi-live/server';
import type { Command } from './command';
import type { Input } from './input/read';
import { count } from './text';

export const validateCommand: Command = {
  summary: 'Check documents against the JSON:API specification',
  options: {
    kind: { type: 'string' },
    spec: { type: 'string' },
    sparse: { type: 'boolean' },
    namespace: { type: 'string', multiple: true },
  },
  help: [
    '  --kind <kind>          response (the default), create, update, relationship or atomic',
    '  --spec <version>       1.1 (the default) or 1.0',
    '  --sparse               Sparse fieldsets were requested, so includes need not be linked',
    '  --namespace <name>     Accept the members of this extension; may be repeated',
  ],
  prepare({ kind, spec, sparse, namespace }) {
    const options = { kind, version: spec, sparse, namespaces: namespace } as ValidateOptions;
    // Throws for an unknown kind or version.
    validate({}, options);
    return (inputs) => {
      const results = inputs.map((input) => {
        const errors = validate(input.value, optionsFor(input, options));
        return { input: input.name, valid: !errors.length, errors };
      });
      const lines = results.flatMap(({ input, valid, errors }) => [
        `${input}: ${valid ? 'valid' : count(errors.length, 'fault')}`,
        ...errors.map(({ detail }) => `  ${detail}`),
      ]);
      const valid = results.every((result) => result.valid);
      return { lines, json: { valid, results }, hasFaults: !valid };
    };
  },
};

/** Fills in what the flags leave open and the input itself shows. */
function optionsFor({ value, url }: Input, options: ValidateOptions): ValidateOptions {
  const isAtomic =
    options.version !== '1.0' &&
    isObject(value) &&
    ('atomic:operations' in value || 'atomic:results' in value);
  const isSparse = [...(url?.searchParams.keys() ?? [])].some((key) => key.startsWith('fields['));
  return {
    ...options,
    kind: options.kind ?? (isAtomic ? 'atomic' : 'response'),
    sparse: options.sparse || isSparse || undefined,
  };
}

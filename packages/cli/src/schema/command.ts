import { printable, refuse } from '@jsonapi-live/document';
import { validate } from '@jsonapi-live/server';
import type { Command } from '../command';
import { resourcesOf } from '../input/resources';
import { Api } from './api';
import { isGraphitiSchema, readGraphiti } from './graphiti';
import { renderDefinitions } from './render';
import { readSamples } from './samples';
import { isSchemaFile, readSchemas } from './schemas';

export const schemaCommand: Command = {
  summary: 'Write TypeScript definitions from documents, OpenAPI or other schemas',
  options: {},
  help: [],
  readsYaml: true,
  prepare: () => (inputs) => {
    const api = new Api();
    readSchemas(
      api,
      inputs.filter(({ value }) => isSchemaFile(value)),
    );
    for (const { value } of inputs) if (isGraphitiSchema(value)) readGraphiti(api, value);
    const samples = inputs
      .filter(({ value }) => !isSchemaFile(value) && !isGraphitiSchema(value))
      .map(resourcesOf);
    readSamples(
      api,
      samples.flatMap(({ primary, included }) => [...primary, ...included]),
    );
    if (!api.types.size) {
      const advice = 'Give documents with data, or schemas with a "type" and "attributes".';
      const names = inputs.map(({ name }) => name).join(', ');
      refuse([`No resources were found in ${names}.`, advice, ...api.notes].join(' '), 'schema');
    }
    for (const type of api.types.keys()) {
      const isLegal = !validate({ data: { type, id: '' } }).length;
      if (!isLegal) api.notes.add(`The type "${type}" is not a legal name in JSON:API. Check it.`);
    }
    const { keyCase, imports, statements } = renderDefinitions(api);
    const definitions = [imports, ...statements].join('\n\n');
    const lines = [...definitions.split('\n'), `export const keyCase = '${keyCase}' as const;`];
    const notes = [...api.notes];
    const source = `${lines.map(printable).join('\n')}\n`;
    return { lines, notes, json: { types: [...api.types.keys()].sort(), keyCase, notes, source } };
  },
};

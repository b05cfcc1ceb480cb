import { refuse } from '@jsonapi-live/document';
import { validate } from '@jsonapi-live/server';
import type { Command } from '../command';
import { resourcesOf } from '../input/resources';
import { printable } from '../text';
import { Api } from './api';
import { render } from './render';
import { readSamples } from './samples';
import { isSchemaFile, readSchemas } from './schemas';

export const schemaCommand: Command = {
  summary: 'Write TypeScript definitions from documents, OpenAPI or JSON Schemas',
  options: {},
  help: [],
  readsYaml: true,
  prepare: () => (inputs) => {
    const api = new Api();
    readSchemas(
      api,
      inputs.filter(({ value }) => isSchemaFile(value)),
    );
    const samples = inputs.filter(({ value }) => !isSchemaFile(value)).map(resourcesOf);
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
    const { keyCase, lines } = render(api);
    const notes = [...api.notes];
    const source = `${lines.map(printable).join('\n')}\n`;
    return { lines, notes, json: { types: [...api.types.keys()].sort(), keyCase, notes, source } };
  },
};

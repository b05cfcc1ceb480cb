import { refuse } from '@jsonapi-live/document';
import type { ApiCommand } from '../command';
import { download } from '../input/download';
import { schemaCommand } from '../schema/command';

export const probeCommand: ApiCommand = {
  summary: 'Read a running API, and write the module that a store needs for it',
  options: {},
  help: [],
  async visit(urls, headers) {
    if (!urls.length) refuse('There is no URL. Give that of a collection of the API.');
    const inputs = [];
    for (const url of urls) inputs.push(await download(url, headers));
    return schemaCommand.prepare({})(inputs);
  },
};

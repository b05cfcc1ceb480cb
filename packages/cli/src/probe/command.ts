import { printable } from '@jsonapi-live/document';
import type { ApiCommand } from '../command';
import { count } from '../text';
import { findDialect } from './dialect';
import { explore } from './explore';
import { layOut } from './layout';
import { notesOnRequests } from './notes';
import { renderModule } from './render';
import { Secrets } from './secrets';
import { Survey } from './survey';
import { isPublic, parseTargets } from './targets';
import { type Page, Visitor } from './visitor';

/** What finding the types may spend, and what the trials of paging and filters may after that. */
const EXPLORING = { requests: 40, seconds: 25 };
const TRYING = { requests: 50, seconds: 30 };

export const probeCommand: ApiCommand = {
  summary: 'Read a running API, and write its baseUrl, resources and dialect',
  options: {},
  help: [],
  async visit(sources, headers) {
    const targets = parseTargets(sources);
    const secrets = new Secrets(headers, targets);
    const visitor = new Visitor(targets, headers, secrets);
    const survey = new Survey(visitor, secrets);
    const pages: Page[] = [];
    for (const url of targets.urls) pages.push(await visitor.open(url));
    visitor.allow(EXPLORING.requests, EXPLORING.seconds);
    await explore(pages, survey, visitor, secrets);
    visitor.allow(TRYING.requests, TRYING.seconds);
    const { plan, paging, filters } = await findDialect(survey, visitor);

    const { api } = survey;
    const search = new URLSearchParams([...targets.params].filter(([name]) => isPublic(name)));
    const baseUrl =
      targets.origin + layOut(survey, plan, secrets) + (search.size ? `?${search}` : '');
    const { keyCase, lines } = renderModule(api, plan, baseUrl);
    const notes = [...api.notes, ...notesOnRequests(visitor, targets, headers)];
    const { requests } = visitor;
    const types = [...api.types.keys()].sort();
    const found = { dialect: plan.name, keyCase, paging: paging?.kind ?? null, filters: !!filters };
    const summary = `Found ${count(types.length, 'type')} in ${count(requests, 'request')}. Dialect: ${plan.name}. Key case: ${keyCase}. Paging: ${found.paging ?? 'unknown'}.`;
    const source = `${lines.map(printable).join('\n')}\n`;
    return {
      lines,
      notes: [summary, ...notes],
      json: { baseUrl, types, ...found, requests, notes, source },
    };
  },
};

import { createMemoryServer } from 'jsonapi-live/testing';
import { fortuneDialect, jsonapiServerDialect } from '../support/dialects';
import { startFortune } from '../support/fortune';
import { startJsonapiServer } from '../support/jsonapi-server';
import type { LocalTarget } from './describe-contract';
import { modelOf } from './model';

/** A memory server with the suite's model, which refuses an empty title. */
export function startMemoryServer(options = {}) {
  const resources = modelOf({ options: {} }).resources.map((each) =>
    each.type === 'articles'
      ? each.require(({ title }) => title !== '', 'must not be empty', { field: 'title' })
      : each,
  );
  return createMemoryServer({ resources, ...options });
}

export const memory: LocalTarget = {
  name: 'The memory server',
  start: async () => startMemoryServer(),
  emptyTitle: /must not be empty/,
  filters: [/./],
  refuses: {
    'the default dialect has no $or or $not': [/\$or|\$not/],
    'the default dialect writes an operator once for a field': [
      'two lists for one field',
      'both of two members',
    ],
    'it checks the fields in a filter': ['a field that does not exist'],
    'commas separate the items of a list': ['a list of texts with a comma'],
  },
};

export const sparingMemory: LocalTarget = {
  ...memory,
  name: 'The memory server, with short pages, little linkage and empty answers',
  start: async () =>
    startMemoryServer({ keyCase: 'snake', pageSize: 10, linkage: 'included', noContent: true }),
  options: { keyCase: 'snake' },
  only: /^(paging|includes|loading|writes)|^linking: (?!saveRelationship)/,
};

const TEXT_FILTERS = [
  'text',
  'text in one case only',
  'text with quotes and signs',
  'text beyond ASCII',
  'the text "null"',
  'text with a space at its end',
  'text that looks like a parameter',
  'a list of texts',
];
const PLAIN_FILTERS = [
  'a number',
  'zero',
  'a list of numbers',
  'true',
  'false',
  'two fields',
  'a date',
  'a list of dates',
  'a date that no value has',
];
const LINK_FILTERS = [
  'a to-one',
  'a to-one, as the first request',
  'a list for a to-one',
  'a member',
  'either of two members',
];

export const fortune: LocalTarget = {
  name: 'Fortune',
  start: startFortune,
  // Compressing each small answer would take a good part of the run.
  options: { dialect: fortuneDialect, headers: { 'accept-encoding': 'identity' } },
  emptyTitle: /title.*empty/,
  filters: [
    ...TEXT_FILTERS,
    ...PLAIN_FILTERS,
    ...LINK_FILTERS,
    ...['gte', 'lte', 'between', 'between dates', 'from a date', 'from a fraction of a second'],
    ...['null', 'not null', 'an empty to-one', 'an empty to-many'],
    ...['up to the end of a day', 'within a day', 'a to-one that is not empty'],
    'text that looks like an operator',
  ],
  refuses: {
    'it has no Atomic Operations': ['saves many records atomically'],
    'it crashes on a path in a sort': ['sorts by a path'],
    'it answers 409 to a member that it has already': [/repeats another's addition/],
  },
  differs: {
    'its errors have no pointer': ['puts an error on its field'],
    'a related link gives no sign of further pages': ['loads a to-many page by page'],
  },
};

export const jsonapiServer: LocalTarget = {
  name: 'jsonapi-server',
  start: startJsonapiServer,
  options: { dialect: jsonapiServerDialect },
  emptyTitle: /title.*empty/,
  filters: [
    ...TEXT_FILTERS,
    ...PLAIN_FILTERS,
    ...LINK_FILTERS,
    ...['gt', 'lt', 'after a date', 'before a date', 'before a fraction of a second'],
    ...['an id', 'a list of ids', /^contains/, 'after a fraction of a second'],
  ],
  refuses: {
    'it has no Atomic Operations': ['saves many records atomically'],
    'it sorts by one field': ['sorts by two fields'],
    'it crashes on a sort of a related link': ['sorts a relationship'],
    'it crashes on a fieldset in a PATCH': ['updates with a fieldset'],
    "a relationship's endpoint takes no null": [/^saveRelationship sets .* to null/],
    'an inverse cannot be written': [
      /^save.* comments/,
      'adds to the list of an included record',
      'creates a parent with new children (no schema)',
    ],
  },
  differs: {
    'its errors have no pointer': ['puts an error on its field'],
    'a related link gives no sign of further pages': ['loads a to-many page by page'],
    'it does not check that a target exists': ['fails to link to a record that is gone'],
    'it adds a member that it has already': [/repeats another's addition to tags/],
    "an inverse's self link names one record, of any owner": [/self link of articles/],
    'an inverse has no linkage, even when it is included': [
      'includes an inverse (no schema)',
      'includes along a path that leads back (no schema)',
      /when their owner is included \(no schema/,
    ],
  },
};

/** The scenarios that need no filter but the default dialect's simplest. */
const BASICS = RegExp(
  [
    'follows next',
    'arrives late',
    'related link of an inverse',
    'updates text',
    'point at each other',
    'removes',
    'a to-one by id',
    'replaces a list',
    'put right',
    'read a record that is gone',
  ].join('|'),
);

/** The same server, for a store that has no dialect. */
export function withoutDialect(
  { name, start, emptyTitle }: LocalTarget,
  options = {},
): LocalTarget {
  return { name: `${name}, with the default dialect`, start, emptyTitle, options, only: BASICS };
}

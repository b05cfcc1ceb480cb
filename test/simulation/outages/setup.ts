import fc from 'fast-check';
import { RELATIONSHIPS, type RelationshipKind } from '../schema';
import type { WrongClocks } from './clocks';
import { CHANGES, type Change } from './versions';

/** What only some scenarios have, so that the steps of each meet each other. */
export const HAZARDS = [
  'locking',
  'jobs',
  'sign-in',
  'server errors',
  'actions',
  'atomic',
  'drafts',
  'upgrade',
] as const;

export type Hazard = (typeof HAZARDS)[number];

/** What stays the same for a whole scenario. */
export interface Setup {
  relationship: RelationshipKind;
  tabs: number;
  /** What makes a create safe to repeat. */
  safeguard: 'none' | 'client id' | 'key';
  noContent: boolean;
  isLinkageSparse: boolean;
  hazards: Hazard[];
  /** What an upgrade does to the schema. */
  change: Change;
  clocks?: WrongClocks;
}

export const setups: fc.Arbitrary<Setup> = fc.record({
  relationship: fc.constantFrom(...(Object.keys(RELATIONSHIPS) as RelationshipKind[])),
  tabs: fc.constantFrom(1, 2),
  safeguard: fc.constantFrom('none', 'client id', 'key'),
  noContent: fc.boolean(),
  isLinkageSparse: fc.boolean(),
  hazards: fc.subarray([...HAZARDS]),
  change: fc.constantFrom(...(Object.keys(CHANGES) as Change[])),
});

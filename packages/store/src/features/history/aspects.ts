import {
  changeMembers,
  dropEdit,
  EDITED,
  type Edit,
  type Entry,
  isSameValue,
  type Member,
  membersAt,
  ownEdits,
  type Slot,
  setMembers,
  setTarget,
  setValue,
} from '@jsonapi-live/graph';

/**
 * The smallest part of a field that can be undone alone: an attribute, a to-one, one member of a
 * to-many, or its order. Its functions take the whole field's value, as `valueAt` gives it.
 */
export interface Aspect {
  /** Tells it from the field's other aspects. */
  readonly key: Entry | 'value' | 'order';
  isSame(a: unknown, b: unknown): boolean;
  /** Whether one of the field's own edits is why it is as a value has it. */
  explains(edit: Edit, value: unknown): boolean;
  /** The entry that a value points at. */
  target?(value: unknown): Entry | undefined;
  set(entry: Entry, slot: Slot, value: unknown): void;
}

export function membersIn(value: unknown): Member[] {
  return ((value as Member[] | undefined) ?? []).map(({ entry, meta }) => ({
    entry: entry.current,
    meta,
  }));
}

/** Whether the store may point at an entry: it was not deleted, and is not a draft's own. */
function isLinkable({ entry }: Member): boolean {
  return !entry.isVoid && !(entry.layer && entry.exists);
}

export function attribute(field: Slot): Aspect {
  return {
    key: 'value',
    isSame: (a, b) => isSameValue(field, a, b),
    explains: () => true,
    set: (entry, slot, value) => setValue(entry, slot, EDITED, value),
  };
}

const onlyMember = (value: unknown) => membersIn(value).find(isLinkable);

export const toOne: Aspect = {
  key: 'value',
  isSame: (a, b) => onlyMember(a)?.entry === onlyMember(b)?.entry,
  explains: ({ target }, value) =>
    (target ? target.current : undefined) === onlyMember(value)?.entry,
  target: (value) => onlyMember(value)?.entry,
  set: (entry, slot, value) => setTarget(entry, slot, EDITED, onlyMember(value)),
};

/** Finds members in lists, each of which is indexed once, however many members are asked for. */
export class MemberIndex {
  readonly #lists = new WeakMap<object, Map<Entry, Member>>();

  find(value: unknown, entry: Entry): Member | undefined {
    if (!value) return;
    const list = value as Member[];
    const index = this.#lists.get(list) ?? new Map(list.map((member) => [member.entry, member]));
    this.#lists.set(list, index);
    const member = index.get(entry) ?? index.get(entry.current);
    return member && membersIn([member]).find(isLinkable);
  }
}

export function membership(member: Entry, index: MemberIndex): Aspect {
  return {
    key: member,
    isSame: (a, b) => !index.find(a, member) === !index.find(b, member),
    explains: ({ kind, target }, value) =>
      !!target &&
      target.current === member.current &&
      (kind === 'link') === !!index.find(value, member),
    target: (value) => index.find(value, member)?.entry,
    set(entry, slot, value) {
      const held = index.find(value, member);
      const subject = held ?? { entry: member.current, meta: undefined };
      changeMembers(entry, slot, EDITED, held ? 'link' : 'unlink', [subject]);
    },
  };
}

/** The members of one list that the other has too, in the order of the first. */
function shared(value: unknown, other: unknown): Member[] {
  const held = new Set(membersIn(other).map(({ entry }) => entry));
  return membersIn(value).filter(({ entry }) => held.has(entry));
}

export const order: Aspect = {
  key: 'order',
  isSame(a, b) {
    const [first, second] = [shared(a, b), shared(b, a)];
    return first.every(({ entry }, at) => entry === second[at]?.entry);
  },
  explains: (edit) => edit.kind === 'order',
  set(entry, slot, value) {
    setMembers(entry, slot, EDITED, shared(value, membersAt(entry, slot, EDITED)), () => true);
  },
};

/** Puts the members that were added back in their order, which needs no edit to the order. */
export function relink(entry: Entry, slot: Slot, value: unknown): void {
  const links = ownEdits(entry, EDITED, slot).filter((edit) => edit.kind === 'link');
  const added = new Map(links.map((edit) => [edit.target, edit]));
  const members = membersIn(value).filter((member) => added.has(member.entry));
  for (const member of members) dropEdit(added.get(member.entry) as Edit);
  changeMembers(entry, slot, EDITED, 'link', members);
}

import type { Meta } from '@jsonapi-live/document';
import type { HeaderValues, RequestContext } from '@jsonapi-live/http';
import type { QueryDescription } from '@jsonapi-live/query';
import type {
  CheckedPath,
  DeclaredType,
  FieldNameOf,
  PathOption,
  RelationshipNameOf,
  Schema,
  Unchecked,
} from '@jsonapi-live/schema';
import type { Filter, PathsIn } from './filter';
import type { Reference } from './values';

/**
 * A parameter of type `Expected`, from which `Argument` is inferred as it was written. `Expected`
 * can then depend on the paths in it, and still be what errors and completions are made from.
 */
export type Given<Argument, Expected> = [Argument] extends [{ '~never': true }]
  ? Argument
  : NoInfer<Expected>;

/** What any request takes, apart from the names of fields. */
export interface SendOptions extends Pick<QueryDescription, 'page' | 'params'> {
  headers?: HeaderValues;
  signal?: AbortSignal;
  /** Answers from the store if the same request succeeded within this many milliseconds. */
  maxAge?: number;
  /** Asks the server even if the store has an answer. */
  force?: boolean;
  /** For middleware. */
  context?: RequestContext;
  /** `false` leaves the store alone. */
  sync?: boolean;
  /** The parents of a nested route, outermost first. */
  under?: OneOrList<Reference>;
}

/** The options of a request whose type is not known, so that its paths are not checked. */
export interface RequestOptions extends SendOptions, QueryDescription {}

/** The options of a write. */
export interface WriteOptions extends RequestOptions {
  /** The document's `meta`. */
  meta?: Meta;
}

/** The options of a save. */
export interface SaveOptions extends WriteOptions {
  /** `false` leaves new and owned targets unsaved. */
  cascade?: boolean;
  /** Sends a to-many relationship whole, rather than its changes. */
  replace?: boolean;
}

/** The options of a removal. */
export interface RemoveOptions extends WriteOptions {
  /** Hides the record at once, and restores it on failure. */
  optimistic?: boolean;
}

/** The options of a call to any endpoint. */
export interface CallOptions extends WriteOptions {
  method?: string;
  body?: unknown;
}

/** The member `Key` of what was given, or `never`. */
type Member<Options, Key extends string> = unknown extends Options
  ? never
  : Options extends unknown
    ? Options[Key & keyof Options]
    : never;

/** The text in an option that takes one string or a list. */
export type TextIn<Option> = Extract<
  Option extends readonly (infer Item)[] ? Item : Option,
  string
>;

/** One item, or a list of them. */
export type OneOrList<Item> = Item | readonly Item[];

/**
 * The valid ones among the given paths, and what could stand for the others. Where none are known,
 * only their start is checked; literals there would hide the editor's completions for a deeper step.
 */
type PathList<
  S extends Schema,
  Type,
  Option,
  Kind extends PathOption,
  Names extends string,
> = OneOrList<
  [TextIn<Option>] extends [never]
    ? `${Names}${string}`
    : CheckedPath<S, Type, TextIn<Option>, Kind>
>;

type Fieldset<S extends Schema, Type, Option> = PathList<
  S,
  Type,
  Option,
  'fields',
  FieldNameOf<S, Type>
>;

/** Sparse fieldsets: by type, or a bare list for the type being read. */
export type FieldsOption<S extends Schema, Type, Option> = [DeclaredType<S>] extends [never]
  ? QueryDescription['fields']
  :
      | Exclude<Fieldset<S, Type, Option>, string>
      | { readonly [Each in DeclaredType<S>]?: Fieldset<S, Each, Member<Option, Each>> };

type SortName<S extends Schema, Type> = `${'' | '-'}${FieldNameOf<S, Type> | 'id'}`;

/** The options of a read. `Options` is what was written, whose paths are checked; a call infers it. */
export interface ReadOptions<
  in out S extends Schema = Unchecked,
  in out Type extends string = Unchecked,
  in out Options = Unchecked,
> extends SendOptions {
  /** The relationship paths to load too, such as `'comments.author'`. */
  include?: PathList<S, Type, Member<Options, 'include'>, 'include', RelationshipNameOf<S, Type>>;
  /** The fields to load: by type, or a bare list for the type being read. */
  fields?: FieldsOption<S, Type, Member<Options, 'fields'>>;
  /** The fields to sort by. A leading `-` descends. */
  sort?: PathList<S, Type, Member<Options, 'sort'>, 'sort', SortName<S, Type>>;
  filter?: Filter<S, Type, PathsIn<Member<Options, 'filter'>>>;
  /** `false` leaves out the type's default scope. */
  scoped?: boolean;
}

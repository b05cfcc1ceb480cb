import type { Meta } from '@jsonapi-live/document';
import type { FieldsOf, RelationshipName, Schema, TargetOf, TypeName } from '@jsonapi-live/schema';
import type { Id, Members, RowAttributes } from '@jsonapi-live/server';

type Member<S extends Schema, Target> =
  | Id
  | { readonly type: Target; readonly id: Id; readonly meta?: Meta }
  | SeedRow<S, Extract<TypeName<S>, Target>>;

/** Some fields of a resource. A relationship holds ids, identifiers or further rows. */
export type SeedRow<S extends Schema, Type> = Type extends unknown
  ? { readonly id?: Id; readonly type?: Type } & RowAttributes<FieldsOf<S, Type>> & {
        readonly [Name in RelationshipName<FieldsOf<S, Type>>]?: Members<
          FieldsOf<S, Type>,
          Name,
          Member<S, TargetOf<FieldsOf<S, Type>[Name]>>
        >;
      }
  : never;

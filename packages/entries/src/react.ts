export type { FieldOptions, LocalResult, QueryOptions, QueryResult } from '@jsonapi-live/binding';
export {
  type FieldResult,
  type Register,
  StoreProvider,
  type SuspenseQueryResult,
  useDraft,
  useField,
  useLocal,
  useQuery,
  useRecord,
  useStore,
  useSuspenseQuery,
} from '@jsonapi-live/react';

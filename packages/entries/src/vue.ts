export type { FieldOptions, QueryOptions } from '@jsonapi-live/binding';
export {
  type FieldResult,
  type Register,
  storePlugin,
  useDraft,
  useField,
  useLocal,
  useQuery,
  useStore,
} from '@jsonapi-live/vue';

export { type Register, StoreProvider, useStore } from './provider';
export { useDraft } from './use-draft';
export { type FieldResult, useField } from './use-field';
export { type SuspenseQueryResult, useLocal, useQuery, useSuspenseQuery } from './use-query';
export { useRecord } from './use-record';

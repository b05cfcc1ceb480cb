export { type Register, storePlugin, useStore } from './plugin';
export { useDraft } from './use-draft';
export { type FieldResult, useField } from './use-field';
export { useLocal, useQuery } from './use-query';

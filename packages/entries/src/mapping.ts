export type {
  FieldData,
  Lens,
  Mapper,
  MapperRegistry,
  OneWayLens,
  RelatedOptions,
  RowOptions,
  RowsResult,
  StandaloneField,
  TwoWayMapper,
} from '@jsonapi-live/mapping';
export {
  bind,
  createField,
  createMapperRegistry,
  fromData,
  lens,
  mapper,
  syncRows,
  toData,
} from '@jsonapi-live/mapping';

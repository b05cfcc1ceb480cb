export type { Codec, Decoder, Issue, Result } from '@jsonapi-live/codec';
export { ConversionError, codec } from '@jsonapi-live/codec';
export type { Attribute, HasMany, HasOne, KeyCase, Resource, Schema } from '@jsonapi-live/schema';
export { attr, hasMany, hasOne, resource } from '@jsonapi-live/schema';

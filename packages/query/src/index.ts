export type * from './description';
export type * from './routes';

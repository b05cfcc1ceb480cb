export { abortError } from './abort';
export { type BearerOptions, basic, bearer } from './auth';
export { createClient } from './client';
export { type ClientCredentialsOptions, clientCredentials } from './client-credentials';
export { logger } from './logger';
export { outcomeOf, withOutcome } from './outcome';
export { describeRequest } from './redact';
export { retryAfter } from './retry';
export type * from './types';

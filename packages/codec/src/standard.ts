import { isEqual } from '@jsonapi-live/document';
import { createDecoder, type Decoder } from './decoder';
import { attempt, fail, succeed } from './failure';
import type { Result } from './result';

/** A validator from Zod, Valibot, ArkType or any other library that follows Standard Schema. */
export interface StandardSchema<Input = unknown, Output = Input> {
  readonly '~standard': {
    readonly version: 1;
    readonly validate: (value: unknown) => Verdict<Output> | Promise<Verdict<Output>>;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

type Verdict<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly StandardIssue[] };

interface StandardIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** A one-way codec that runs a synchronous Standard Schema. */
export function fromStandard<Input, Output>(
  schema: StandardSchema<Input, Output>,
): Decoder<Input, Output> {
  const validate = (input: unknown): Result<Output> => {
    const verdict = schema['~standard'].validate(input);
    if (verdict instanceof Promise) {
      verdict.catch(() => {});
      return fail('has a schema that is asynchronous or threw. Use a synchronous one');
    }
    if (verdict.issues) return { ok: false, issues: verdict.issues.map(toIssue) };
    // Validators copy what they check, and a copy would look like a change.
    return succeed(isEqual(verdict.value, input) ? (input as Output) : verdict.value);
  };
  return createDecoder((input) => attempt(() => validate(input)), true);
}

function toIssue({ message, path = [] }: StandardIssue) {
  const keys = Array.from(path, (step) => (typeof step === 'object' ? step.key : step));
  return { message, path: keys.map((key) => (typeof key === 'number' ? key : String(key))) };
}

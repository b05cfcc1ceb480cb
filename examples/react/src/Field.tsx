import { type FieldResult, useField, useRecord } from 'jsonapi-live/react';
import { type ReactNode, useId } from 'react';
import { type FormField, formatValue, LABELS } from '../../shared/format';
import type { Article } from '../../shared/store';

interface Props {
  copy: Article;
  name: FormField;
  control(
    props: FieldResult<unknown>['input'] & { id: string; 'aria-describedby': string },
  ): ReactNode;
}

/** A labelled control, with the field's errors, local or the server's, and its conflict. */
export function Field({ copy, name, control }: Props) {
  const id = useId();
  const { input, errors, isDirty } = useField(copy, name);
  const conflict = useRecord(copy).$.conflicts[name];
  return (
    <div className="field" data-dirty={isDirty && !copy.$.isNew}>
      <label htmlFor={id}>{LABELS[name]}</label>
      {control({ ...input, id, 'aria-describedby': `${id}-errors` })}
      <div id={`${id}-errors`} className="errors" aria-live="polite">
        {errors.map(({ message }) => (
          <p key={message}>
            {LABELS[name]} {message}.
          </p>
        ))}
      </div>
      {conflict && (
        <div className="conflict" role="alert">
          <strong>Someone else changed this while you were editing. Their version:</strong>
          <blockquote>{formatValue(conflict.theirs)}</blockquote>
          <div className="buttons">
            <button type="button" onClick={() => copy.$.resolve(name, 'mine')}>
              Keep mine
            </button>
            <button type="button" onClick={() => copy.$.resolve(name, 'theirs')}>
              Use theirs
            </button>
          </div>
        </div>
      )}
    </div>
  );
}

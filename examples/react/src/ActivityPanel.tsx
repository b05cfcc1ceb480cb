import { useRecord } from 'jsonapi-live/react';
import { activity } from '../../shared/activity';
import { explain, nameOf } from '../../shared/format';
import { persistence } from '../../shared/store';
import { useShared } from './use-shared';

export function ActivityPanel() {
  const lines = useShared(activity);
  return (
    <aside className="activity" aria-label="Activity">
      <Outbox />
      <h2>Activity</h2>
      <ol>
        {lines.map(({ key, label, text, detail, tone }) => (
          <li key={key} data-tone={tone}>
            <b>{label}</b> <code>{text}</code> <small>{detail}</small>
          </li>
        ))}
      </ol>
    </aside>
  );
}

function Outbox() {
  const { pending } = useRecord(persistence);
  if (pending.length === 0) return null;
  return (
    <section aria-label="Outbox">
      <h2>Outbox</h2>
      <ol>
        {pending.map(({ key, kind, record, status, error, retry, discard }) => (
          <li key={key} data-tone={status === 'refused' ? 'failed' : 'waiting'}>
            <b>{kind}</b> <span>{nameOf(record)}</span>{' '}
            <small>{status === 'refused' ? explain(error) : status}</small>
            {status === 'refused' && (
              <div className="buttons">
                <button type="button" onClick={() => retry()}>
                  Retry
                </button>
                <button type="button" onClick={() => discard()}>
                  Discard
                </button>
              </div>
            )}
          </li>
        ))}
      </ol>
    </section>
  );
}

import { useRecord } from 'jsonapi-live/react';
import { travel } from '../../shared/actions';
import { describeConnection, online } from '../../shared/connection';
import { paths } from '../../shared/route';
import { persistence, undoHistory } from '../../shared/store';
import { useShared } from './use-shared';

export function Header() {
  const { canUndo, canRedo } = useRecord(undoHistory);
  const { pending } = useRecord(persistence);
  const isOnline = useShared(online);
  return (
    <header className="top">
      <a className="brand" href={paths.list}>
        Gazette <small>React</small>
      </a>
      <output className="connection" aria-label="Connection" data-online={isOnline}>
        {describeConnection(isOnline, pending.length)}
      </output>
      <div className="buttons">
        <button type="button" aria-disabled={!canUndo} onClick={() => travel('undo')}>
          Undo
        </button>
        <button type="button" aria-disabled={!canRedo} onClick={() => travel('redo')}>
          Redo
        </button>
        <a className="button primary" href={paths.new}>
          New article
        </a>
      </div>
    </header>
  );
}

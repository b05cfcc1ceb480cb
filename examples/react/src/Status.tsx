import type { ReactNode } from 'react';
import { explain } from '../../shared/format';

export function Loading({ what }: { what: string }) {
  return <div className="skeleton" role="progressbar" aria-label={`Loading ${what}`} />;
}

export function Empty({ title, children }: { title: string; children: ReactNode }) {
  return (
    <p className="empty">
      <strong>{title}</strong> {children}
    </p>
  );
}

export function Failure(props: { what: string; error: unknown; onRetry(): void }) {
  return (
    <div className="failure" role="alert">
      <p>
        <strong>Could not load {props.what}.</strong> {explain(props.error)}
      </p>
      <button type="button" onClick={() => props.onRetry()}>
        Try again
      </button>
    </div>
  );
}

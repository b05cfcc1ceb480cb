import { useRecord } from 'jsonapi-live/react';
import { type ReactNode, useEffect } from 'react';
import { type Loadable, load, phaseOf } from '../../shared/lazy';
import { Failure, Loading } from './Status';

/** Loads a relationship when it comes on screen, and shows its children once it is there. */
export function Lazy(props: { relationship: Loadable; what: string; children: ReactNode }) {
  const relationship = useRecord(props.relationship);
  const phase = phaseOf(relationship);
  useEffect(() => {
    if (phase === 'missing') load(relationship);
  }, [relationship, phase]);

  if (phase === 'ready') return props.children;
  if (phase !== 'failed') return <Loading what={props.what} />;
  return (
    <Failure what={props.what} error={relationship.error} onRetry={() => load(relationship)} />
  );
}

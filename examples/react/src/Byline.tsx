import { useRecord } from 'jsonapi-live/react';
import type { Loadable } from '../../shared/lazy';
import type { Person } from '../../shared/store';
import { Lazy } from './Lazy';

/** Bylines that appear together load their people in one request. */
export function Byline(props: { author: Loadable<Person> }) {
  const author = useRecord(props.author);
  return (
    <div className="byline">
      <Lazy relationship={author} what="the author">
        <span className="avatar" aria-hidden="true">
          {author.value?.initials}
        </span>
        {author.value?.fullName}
      </Lazy>
    </div>
  );
}

import { fitting } from './graph-steps';
import { sideOf, sidesOf } from './graph-world';

// What linkage means, with no stamps and no graph. A link is written as `World.links` writes it,
// once for each of its ends.

/** The links that a step names. Each is a list of ends, and an end is a field and its target. */
function linksOf(shape, { side, id, members }) {
  const near = sideOf(shape, side);
  const far = sidesOf(shape)[1] && sideOf(shape, side + 1);
  const end = ({ type, name, kind, target }, from, to) => ({
    field: `${type}${from}.${name}`,
    text: `${type}${from}.${name} ${target}${to}`,
    isToOne: kind === 'one',
  });
  return members
    .slice(0, near.kind === 'one' ? 1 : undefined)
    .map((member) => [end(near, id, member.id), ...(far ? [end(far, member.id, id)] : [])]);
}

const has = (link, text) => link.some((end) => end.text === text);

/** Whether two links give one to-one different targets. */
const areRivals = (a, b) =>
  a.some(
    (end) => end.isToOne && b.some(({ field, text }) => field === end.field && text !== end.text),
  );

/** The links that are left when each step simply overwrites those before it. */
export function replay(shape, steps) {
  let links = [];
  for (const step of fitting(shape, steps)) {
    const { type, name } = sideOf(shape, step.side);
    if (step.extent === 'whole') {
      links = links.filter(
        (link) => !link.some(({ field }) => field === `${type}${step.id}.${name}`),
      );
    }
    for (const named of linksOf(shape, step)) {
      links = links.filter((link) => !has(link, named[0].text));
      if (step.extent === 'without') continue;
      links = [...links.filter((link) => !areRivals(link, named)), named];
    }
  }
  return [...new Set(links.flat().map((end) => end.text))].sort();
}

/** Whether a step named a link, and a later one named a rival to it. */
export function isContested(shape, steps, text) {
  const named = steps.flatMap((step) => (step.extent === 'without' ? [] : linksOf(shape, step)));
  const first = named.findIndex((link) => has(link, text));
  return first >= 0 && named.slice(first).some((link) => areRivals(link, named[first]));
}

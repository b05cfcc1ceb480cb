import { createState } from './state';

export type Route =
  { page: 'list' | 'new'; id?: undefined } | { page: 'read' | 'edit'; id: string };

export const paths = {
  list: '#/',
  new: '#/new',
  read: (id = '') => `#/read?${new URLSearchParams({ id })}`,
  edit: (id = '') => `#/edit?${new URLSearchParams({ id })}`,
};

function currentRoute(): Route {
  const [page, query] = location.hash.slice(2).split('?');
  const id = new URLSearchParams(query).get('id');
  if (id && (page === 'read' || page === 'edit')) return { page, id };
  return { page: page === 'new' ? page : 'list' };
}

export const route = createState(currentRoute());

// A form can cancel `leave` to keep the user on its page.
addEventListener('hashchange', ({ oldURL }) => {
  if (dispatchEvent(new Event('leave', { cancelable: true }))) route.set(currentRoute());
  else history.pushState(null, '', oldURL);
});

export function navigate(path: string): void {
  location.hash = path;
}

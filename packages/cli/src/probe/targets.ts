import { refuse } from '@jsonapi-live/document';

/** The parameters of JSON:API itself, which belong to one read and not to the API's address. */
const STANDARD = /^(filter|page|sort|include|fields)(\[|$)/;
/** The parameters that are known to hold no secret. */
const PUBLIC = /^((api[-_]?)?v(ersion)?|locale|lang(uage)?|format)$/i;

/** The URLs that the command was given. */
export interface Targets {
  origin: string;
  urls: URL[];
  /** The API's own parameters among theirs, such as a key. Every request gets them. */
  params: URLSearchParams;
}

/** Checks the URLs. An error quotes none, since one that is mistyped may hold a secret anywhere. */
export function parseTargets(sources: readonly string[]): Targets {
  const urls = sources.map((source, index) => {
    const name = `Argument ${index + 1}`;
    if (!/^https?:\/\//i.test(source) || !URL.canParse(source)) {
      refuse(`${name} is not an http(s) URL. For a file, use the schema command.`);
    }
    const url = new URL(source);
    if (url.username || url.password) {
      refuse(`${name}: Send credentials with --header "Authorization: ...", not in the URL.`);
    }
    url.hash = '';
    return url;
  });
  const origin = urls[0]?.origin;
  if (!origin) refuse('There is no URL. Give that of a collection of the API.');
  const stranger = urls.findIndex((url) => url.origin !== origin);
  if (stranger > 0) {
    refuse(
      `Argument ${stranger + 1} is on another origin than the first. Probe one API at a time.`,
    );
  }
  const own = urls.flatMap((url) => [...url.searchParams]).filter(([name]) => !STANDARD.test(name));
  return { origin, urls, params: new URLSearchParams([...new Map(own)]) };
}

/** Whether a URL asks for something other than the collection's first page as it comes. */
export function isNarrowed(url: URL): boolean {
  return [...url.searchParams.keys()].some((name) => STANDARD.test(name));
}

/** Whether the value of one of the API's own parameters may be printed. */
export function isPublic(name: string): boolean {
  return PUBLIC.test(name);
}

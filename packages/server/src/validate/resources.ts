import { isObject } from '@jsonapi-live/document';
import {
  type Check,
  type Checker,
  child,
  type JsonObject,
  oneOrMany,
  orNull,
  string,
} from './checker';
import { checkAttribute, checkMeta } from './free-form';
import { Identities, type Located } from './identities';
import { checkRelationshipLinks, checkResourceLinks, PAGE_LINKS } from './links';
import { NAME } from './syntax';

/** Where a resource stands: sent by a server, to be created, or to be updated. */
type Role = 'response' | 'create' | 'update';

/** Checks the resources and identifiers of one document. */
export class Resources {
  readonly identities: Identities;
  /** The resources with no fault of their own, for the user's rules. */
  readonly wellFormed: Located[] = [];

  constructor(private readonly checker: Checker) {
    this.identities = new Identities(checker);
  }

  /** The members that name a resource. */
  get identityShape() {
    return { type: string(NAME), id: string(), lid: this.checker.isModern && string() };
  }

  /** A check for a resource. Those that `isUnique` picks may not be repeated. */
  resource(role: Role, isUnique: (resource: JsonObject) => boolean = () => true): Check {
    const relationship = this.relationship(role);
    const shape = {
      ...this.identityShape,
      attributes: fieldsOf(checkAttribute),
      relationships: fieldsOf(relationship),
      links: checkResourceLinks,
      meta: checkMeta,
    };
    return (checker, value, at) => {
      const faultsBefore = checker.faults.length;
      if (!checker.shape(value, at, shape)) return;
      this.identify({ value, at }, role);
      checkNamespace(checker, value, at);
      if (checker.faults.length === faultsBefore) this.wellFormed.push({ value, at });
      if (isUnique(value)) this.identities.declare({ value, at });
    };
  }

  identifier(role: Role): Check {
    const shape = { ...this.identityShape, meta: checkMeta };
    return (checker, value, at) => {
      if (checker.shape(value, at, shape)) {
        this.identify({ value, at }, role === 'response' ? role : 'update');
      }
    };
  }

  linkage(role: Role): Check {
    return orNull(oneOrMany(this.identifier(role)));
  }

  /** Requires the members that tell which resource is meant. */
  identify({ value, at }: Located, role: Role): void {
    const { checker } = this;
    checker.require(value, at, 'type', 'Every resource and identifier needs one.');
    if (role === 'response') {
      checker.require(value, at, 'id', 'Every resource and identifier in a response needs one.');
      if (value.id === undefined) return;
    } else if (role === 'update' && (!checker.isModern || value.lid === undefined)) {
      checker.require(value, at, 'id', 'Only a resource that is being created can do without.');
    }
    this.identities.mention({ value, at });
  }

  private relationship(role: Role): Check {
    const shape = { data: this.linkage(role), links: checkRelationshipLinks, meta: checkMeta };
    return (checker, value, at) => {
      if (!checker.shape(value, at, shape)) return;
      if (role === 'response') checker.requireAny(value, at, Object.keys(shape));
      else checker.require(value, at, 'data', 'A relationship in a request needs its linkage.');
      const { data, links } = value;
      if (data === undefined || Array.isArray(data) || !isObject(links)) return;
      for (const name of PAGE_LINKS) {
        if (links[name]) checker.forbid(links, child(at, 'links'), name, 'on a to-one');
      }
    };
  }
}

function fieldsOf(check: Check): Check {
  return (checker, fields, at) => checker.fields(fields, at, check);
}

function checkNamespace(checker: Checker, resource: JsonObject, at: string): void {
  const { attributes, relationships } = resource;
  if (!isObject(attributes) || !isObject(relationships)) return;
  for (const name of Object.keys(relationships)) {
    if (!Object.hasOwn(attributes, name) || checker.isForeign(name)) continue;
    if (attributes[name] === undefined || relationships[name] === undefined) continue;
    const problem = 'has the name of an attribute. Fields share one namespace.';
    checker.report('duplicate', child(child(at, 'relationships'), name), problem);
  }
}

import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import ts from 'typescript';
import { beforeAll, describe, expect, it } from 'vitest';

// Every name here is a promise to users. Removing or renaming one is a breaking change.
const EXPORTS = {
  dialects: {
    values: `conditionsOf django dotnet drupal elide generic graphiti includePathsOf jsonapiResources laravel`,
    types: `DateUse Dialect DialectOptions Extent LinkageOrigin RequestContext WireCondition
      WireFilter`,
  },
  index: {
    values: `Collection ConversionError DocumentError JsonApiError NetworkError ResponseError
      ValidationError attr basic bearer clientCredentials codec createDraft createHistory
      followJob hasMany hasOne isSame logger readStateScript resource toStateScript`,
    types: `AnyRecord Attribute BearerOptions ChangeSet ClientCredentialsOptions Codec
      CollectionEvents CollectionOptions Decoder DehydratedState Dialect DocumentResponse
      Draft ErrorCode ErrorObject Field FieldError Filter FollowJobOptions HasMany HasOne
      History HistoryOptions Identifier Issue JsonApiDocument KeyCase Link Links
      LiveRecord Meta Middleware MiddlewareSteps Query ReadOptions RecordChange RecordOf
      RecordQuery Relationship RequestOptions Resource ResourceObject Result RetryOptions
      SaveOptions SaveOutcome Schema UntypedRecord View Watch WatchOptions`,
  },
  mapping: {
    values: 'bind createField createMapperRegistry fromData lens mapper syncRows toData',
    types: `FieldData Lens Mapper MapperRegistry OneWayLens RelatedOptions RowOptions RowsResult
      StandaloneField TwoWayMapper`,
  },
  offline: {
    values: 'createMemoryStorage listen persist',
    types: `ListenOptions LiveSource LiveUpdates OfflineStorage OutboxOptions PendingWrite
      PersistOptions Persistence StorageChanges StorageConnection Tabs`,
  },
  react: {
    values: `StoreProvider useDraft useField useLocal useQuery useRecord useStore
      useSuspenseQuery`,
    types: `FieldOptions FieldResult LocalResult QueryOptions QueryResult Register
      SuspenseQueryResult`,
  },
  schema: {
    values: 'ConversionError attr codec hasMany hasOne resource',
    types: 'Attribute Codec Decoder HasMany HasOne Issue KeyCase Resource Result Schema',
  },
  server: {
    values: 'createApi parseRequest serialize toJsonSchema toOpenApi toResponse validate',
    types: `Api ApiOptions AtomicResults DocumentFault DocumentRule ErrorObject JsonApiDocument
      JsonSchemaOptions OpenApiDocument OpenApiOptions ParsedOperation ParsedQuery
      ParsedRequest Refusal ResourceObject Row SerializeOptions ValidateOptions`,
  },
  testing: {
    values: 'compare createArbitraries createFactory createMemoryServer',
    types: `Arbitraries BuiltRow Exchange Factory Job MemoryServer MemoryServerOptions SeedRow
      StoredRow`,
  },
  vue: {
    values: 'storePlugin useDraft useField useLocal useQuery useStore',
    types: 'FieldOptions FieldResult QueryOptions Register',
  },
};

const pathOf = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const sourceOf = (entry) => pathOf(`packages/entries/src/${entry}.ts`);
const entries = Object.keys(EXPORTS);

it('pins every entry point of the package', () => {
  const { exports } = JSON.parse(readFileSync(pathOf('package.json'), 'utf8'));
  const paths = entries.map((entry) => (entry === 'index' ? '.' : `./${entry}`));
  expect(Object.keys(exports).sort()).toEqual([...paths, './package.json'].sort());
});

describe('the exports', () => {
  let program: ts.Program;
  beforeAll(() => {
    const { config } = ts.readConfigFile(pathOf('tsconfig.json'), ts.sys.readFile);
    const { options } = ts.parseJsonConfigFileContent(config, ts.sys, pathOf(''));
    program = ts.createProgram(entries.map(sourceOf), { ...options, types: [], noLib: true });
  }, 60_000);

  function exportsOf(entry) {
    const checker = program.getTypeChecker();
    const module = checker.getSymbolAtLocation(program.getSourceFile(sourceOf(entry)));
    return checker.getExportsOfModule(module).map((symbol) => ({
      name: symbol.name,
      kind: ts.isTypeOnlyExportDeclaration(symbol.declarations[0]) ? 'types' : 'values',
      isDocumented: checker.getAliasedSymbol(symbol).getDocumentationComment(checker).length > 0,
    }));
  }

  describe.each(entries)('of %s', (entry) => {
    it.each(['values', 'types'])('are these %s', (kind) => {
      const names = exportsOf(entry).flatMap((each) => (each.kind === kind ? each.name : []));
      expect(names.sort()).toEqual(EXPORTS[entry][kind].split(/\s+/).sort());
    });

    it('each have a description', () => {
      expect(exportsOf(entry).filter(({ isDocumented }) => !isDocumented)).toEqual([]);
    });
  });
});

describe('what an entry point loads', () => {
  /** What any module that it reaches imports from outside the project, used or not. */
  async function dependenciesOf(entry) {
    const { metafile } = await build({
      entryPoints: [sourceOf(entry)],
      bundle: true,
      packages: 'external',
      format: 'esm',
      metafile: true,
      write: false,
    });
    const imports = Object.values(metafile.inputs).flatMap((input) => input.imports);
    return [...new Set(imports.flatMap(({ external, path }) => (external ? path : [])))].sort();
  }

  it.each(['schema', 'server', 'dialects'])(
    'is no package, not even MobX, for %s',
    async (entry) => {
      expect(await dependenciesOf(entry)).toEqual([]);
    },
  );

  it('is MobX and Immer, and no Node built-in, for the main one', async () => {
    const dependencies = await dependenciesOf('index');
    expect(dependencies.filter(isBuiltin)).toEqual([]);
    expect(dependencies).toEqual(['immer', 'mobx']);
  });
});

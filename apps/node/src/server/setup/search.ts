import type { FinderDeps } from '@conclave/admin';
import { type Definitions, isOwnFormat, LastVersions, nameOf } from '@conclave/definitions';
import { DeletedObjects } from '@conclave/keys';
import { placesOf } from '@conclave/tyk';

/** What searches, and the names in the audit log, are read from. */
export function setUpSearch(
  definitions: Definitions,
  parts: Pick<FinderDeps, 'context' | 'transactions' | 'foreignKeys' | 'tokens'>,
): FinderDeps {
  const { catalogue } = definitions;
  const lastVersions = new LastVersions(definitions);
  return {
    ...parts,
    deleted: new DeletedObjects(parts.context.store),
    deletedDefinitions: lastVersions,
    listDeleted: (kind) => lastVersions.list(kind),
    plugins: () => catalogue.inOrder('plugin'),
    pathOf(id) {
      const document = catalogue.record(nameOf({ kind: 'api', id }))?.document;
      const places = document && placesOf(document, isOwnFormat(catalogue.formats, 'api', document));
      return places ? `${places.host ?? ''}${places.path}` : undefined;
    },
  };
}

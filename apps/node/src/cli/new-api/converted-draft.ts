// Flags and descriptions reach our format through the converter, so that they mean the same in both formats.
import { ConclaveError, type JsonObject } from '@conclave/core';
import { splitDetail, type Warning } from '@conclave/definitions';
import { type Converted, converter, type Note, standardCompat } from '@conclave/tyk';
import type { AddOptions, Draft } from './draft.ts';

const OF_TYK_FORM = "in Tyk's form, ";

function converted(document: JsonObject): Converted {
  try {
    return converter(standardCompat).api(document);
  } catch (error) {
    if (!(error instanceof ConclaveError)) throw error;
    return { document, notes: [{ kind: 'lost', message: error.detail ?? error.message }] };
  }
}

/** What a description asks for and the API does not enforce. A node does not read `security` under `openapi`. */
function securityWarningsIn(notes: readonly Note[]): Warning[] {
  return notes
    .filter(({ message }) => message.startsWith(OF_TYK_FORM))
    .flatMap(({ message }) => splitDetail(message.slice(OF_TYK_FORM.length)))
    .filter(({ path }) => /(^|\.)security$|^components\.securitySchemes\./.test(path))
    .map(({ path, message }) => ({
      path,
      message: message.replace('x-conclave.scopes', 'scopes').replace('x-conclave.jwt', 'auth.jwt'),
    }));
}

/** Returns the reason where our format cannot say the same. */
export function convertedDraftOf(tyk: Draft, description: JsonObject | undefined, options: AddOptions): Draft | string {
  const { document, notes } = converted(tyk.document);
  const lost = notes.find(({ kind }) => kind === 'lost');
  if (lost) return lost.message;
  // A description's `security` becomes the gateway's check, so the upstream has no use for the credential.
  const { validate: _validate, openapi: _openapi, keep_credentials: _keep, ...fields } = document;
  // Scripts read the path back, and append to it.
  const path = `${document.path}/` === tyk.path ? tyk.path : document.path;
  const described = description && { ...(!options.validate && { validate: false }), openapi: description };
  return {
    ...tyk,
    format: 'conclave',
    document: { ...fields, path, ...described },
    warnings: securityWarningsIn(notes),
  };
}

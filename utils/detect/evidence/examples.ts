/** API docs and their search indexes are cached in browsers, and are full of tokens and passwords that open nothing. */
import type { JsonObject } from '../../model/json';
import { layersOf, ancestry, type ValueNode } from '../value-node';
import { readName } from './names';

const EXAMPLE_FIELD = /^(?:x-)?(?:examples?|code-?samples)$/i;
const API_DESCRIPTION = /^(?:paths|components|definitions|schemas?|properties|responses)$/;
const DOCUMENTATION = /^(?:apidocs|documentation|openapi|swagger|readme|searchindex|lunr)$/;

function isDocumentation({ entry }: ValueNode): boolean {
  return (entry.names ?? [entry.key]).some((name) => {
    const words = typeof name === 'string' ? readName(name).words : [];
    return words.some((word, at) => DOCUMENTATION.test(word) || DOCUMENTATION.test(word + words[at + 1]));
  });
}

/** The token that jwt.io shows is copied into docs everywhere. */
const isWellKnownSample = (claims?: JsonObject): boolean => claims?.sub === '1234567890';

/** It is an example in an API's description, or is quoted in a text that is documentation or shows a well-known sample. */
export function isExample(node: ValueNode, claims?: JsonObject): boolean {
  const isUnder = (field: RegExp): boolean =>
    ancestry(node).some(({ step }) => typeof step === 'string' && field.test(step));
  if (isUnder(EXAMPLE_FIELD) && (isUnder(API_DESCRIPTION) || isDocumentation(node))) return true;
  return layersOf(node).includes('text') && (isWellKnownSample(claims) || isDocumentation(node));
}

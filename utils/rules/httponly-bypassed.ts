import { entriesOf, isExposed } from './support/exposure';
import { placeName } from './support/phrases';
import { asvs, cwe } from './support/references';
import { defineRule } from './support/rule';

export const httponlyBypassed = defineRule({
  id: 'httponly-bypassed',
  title: 'HttpOnly value is readable elsewhere',
  firesWhen: 'The value of an `HttpOnly` token cookie is also where scripts can read it.',
  severities: 'high',
  why: 'HttpOnly protects nothing while scripts can read a copy.',
  fix: 'Send the value in Set-Cookie only: leave it out of response bodies, and delete the copy.',
  references: [asvs('3.3.4'), cwe(922)],
  check: ({ tokens }) =>
    tokens
      .filter(({ locations }) => locations.some(({ place }) => place === 'httpOnlyCookie'))
      .flatMap((token) =>
        entriesOf(token)
          .filter(isExposed)
          .map((location) => ({
            token,
            location,
            severity: 'high',
            message: `The value of an HttpOnly cookie is also in ${placeName(location)}.`,
          })),
      ),
});

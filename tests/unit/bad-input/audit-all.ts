// Runs in a process of its own, under a memory cap. Writes a line for each case.
import { audit, jwt, records } from '../support/build';
import { BAD_INPUTS } from './cases';

for (const [name, { make }] of Object.entries(BAD_INPUTS)) {
  const bad = make();
  const beside = { access_token: jwt({ jti: 'beside' }) };
  const { status, gaps, tokens } = audit(
    typeof bad === 'string' ? { localStorage: { bad, ...beside } } : records({ bad, ...beside }),
  );
  const keys = tokens.flatMap(({ locations }) => locations[0]!.key.split('/').slice(-1));
  console.log(
    JSON.stringify({
      name,
      status,
      gaps,
      beside: keys.filter((key) => key === 'access_token').length,
      inside: keys.filter((key) => key === 'bad').length,
      polluted: 'polluted' in {},
      peakMegabytes: process.resourceUsage().maxRSS / 1024,
    }),
  );
}

// The DevTools page of the test extension.
import { forwardResponses } from '../../../../components/panel/devtools-network';
import { report } from './probe-report';

forwardResponses(({ type, ...event }) => report('DevTools', { kind: type, ...event }));
report('ready', 'devtools');

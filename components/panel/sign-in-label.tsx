import type { JSX } from 'preact';
import type { PageReport } from '../../utils/model/report';
import { describeSignIn } from '../../utils/report/formats/sign-in-wording';

/** The sign-in state beside the grade, on every tab. It leads to the evidence and the steps. */
export function SignInLabel({ report, onOpen }: { report: PageReport; onOpen: () => void }): JSX.Element {
  const { label, sentence, nextStep } = describeSignIn(report, 'live');
  return (
    <button
      type="button"
      class="link sign-in-label"
      title={nextStep ? `${sentence} ${nextStep}` : sentence}
      onClick={onOpen}
    >
      {label}
    </button>
  );
}

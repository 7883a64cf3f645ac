import { InvalidArgumentError } from 'commander';
import { originOf } from '../../utils/model/site';
import { toWebUrl } from '../input/urls';

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

export function repeatable<Value>(
  parse: (text: string) => Value,
): (text: string, earlier?: Value[]) => Value[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

export function webOrigin(typed: string): string {
  try {
    return originOf(toWebUrl(typed));
  } catch {
    throw new InvalidArgumentError('Give an http or https URL.');
  }
}

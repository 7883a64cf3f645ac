/** A made-up value that the walk must find in an object of its own. */
export const SELF_TEST = 'self-test-0a1b2c3d4e5f';

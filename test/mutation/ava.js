// As much of ava as the in-process tests use. An assertion that is missing here fails Stryker's first run.
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';

export const declared = [];

export default function test(title, body) {
  declared.push({ title, body });
}
test.serial = test;
test.skip = () => {};

function isLike(actual, selector) {
  const isSelector = Array.isArray(selector) || selector?.constructor === Object;
  if (!isSelector || Object.keys(selector).length === 0) return isDeepStrictEqual(actual, selector);
  return Object.entries(selector).every(([key, part]) => isLike(actual?.[key], part));
}

function checkError(error, { instanceOf = Error, ...fields } = {}) {
  assert(error instanceof instanceOf, 'instanceOf');
  for (const [key, wanted] of Object.entries(fields)) {
    assert(wanted instanceof RegExp ? wanted.test(error[key]) : wanted === error[key], key);
  }
  return error;
}

// Each names its failure, since working out a difference costs more than the test did.
const ASSERTIONS = {
  is: (actual, expected) => assert(Object.is(actual, expected), 'is'),
  not: (actual, other) => assert(!Object.is(actual, other), 'not'),
  true: (actual) => assert(actual === true, 'true'),
  false: (actual) => assert(actual === false, 'false'),
  truthy: (actual) => assert(actual, 'truthy'),
  falsy: (actual) => assert(!actual, 'falsy'),
  deepEqual: (actual, expected) => assert(isDeepStrictEqual(actual, expected), 'deepEqual'),
  notDeepEqual: (actual, other) => assert(!isDeepStrictEqual(actual, other), 'notDeepEqual'),
  like: (actual, selector) => assert(isLike(actual, selector), 'like'),
  regex: assert.match,
  notRegex: assert.doesNotMatch,
  notThrows: (action) => action(),
  notThrowsAsync: (action) => assert.doesNotReject(action),
  throws(action, expected) {
    try {
      action();
    } catch (error) {
      return checkError(error, expected);
    }
    assert.fail('throws');
  },
  throwsAsync: (action, expected) =>
    (typeof action === 'function' ? action() : action).then(
      () => assert.fail('throwsAsync'),
      (error) => checkError(error, expected),
    ),
  pass() {},
  fail: assert.fail,
  log() {},
};

/** Runs a test. Resolves to why it failed, or undefined. */
export async function failureOf(body) {
  const teardowns = [];
  try {
    await body({ ...ASSERTIONS, teardown: (action) => teardowns.unshift(action) });
  } catch (error) {
    return String(error);
  } finally {
    for (const action of teardowns) await action();
  }
}

// A module hook that hands the tests our stand-in when they import ava.
export const resolve = (specifier, context, next) =>
  next(specifier === 'ava' ? new URL('ava.js', import.meta.url).href : specifier, context);

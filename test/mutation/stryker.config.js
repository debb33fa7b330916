// `npm run mutate`: which faults in the protocols and the switch core would the tests miss?
export default {
  mutate: ['controller/protocols/**/*.ts', 'dataplane/core/**/*.ts'],
  plugins: ['./test/mutation/runner.js'],
  testRunner: 'in-process',
  // Stryker's copy of the repository gets its own dist/, in which every mutant waits behind a switch.
  ignorePatterns: ['dist', 'build'],
  buildCommand: 'tsc --noCheck --declaration false',
  // Stryker would need a TypeScript of its own to adjust paths in tsconfig.json, and none needs it.
  tsconfigFile: '',
  disableTypeChecks: false,
  // A mutant that acts only while its module loads would cost a new process and every test.
  ignoreStatic: true,
  timeoutMS: 2000,
  reporters: ['progress', 'clear-text', 'html'],
  clearTextReporter: { reportMutants: false, reportTests: false },
  tempDirName: 'reports/sandbox',
};

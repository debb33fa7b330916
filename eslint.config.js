import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Which folders each folder may import. The dataplane and the controller never see each other. */
const MAY_IMPORT = {
  proto: [],
  wire: [],
  dataplane: ['proto', 'wire'],
  controller: ['proto', 'wire'],
  lab: ['proto', 'wire', 'dataplane', 'controller'],
  cli: ['proto', 'wire', 'dataplane', 'controller', 'lab'],
};

const importDirections = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const others = Object.keys(MAY_IMPORT).filter((other) => other !== folder && !allowed.includes(other));
  const regex = `^(\\.\\.\\x2f)+(${[...others, 'test'].join('|')})\\x2f`;
  const message = `${folder}/ may import ${allowed.join(', ') || 'no other folder'}.`;
  return {
    files: [`${folder}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex, message }] }],
      'no-restricted-syntax': ['error', { selector: `ImportExpression[source.value=/${regex}/]`, message }],
    },
  };
});

export default defineConfig(
  globalIgnores(['**/dist/', 'build/', 'proto/generated/']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  importDirections,
);

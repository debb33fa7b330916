import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { messageOf, TreeswitchError } from '../../base/error.js';
import { packagePath } from '../../base/package-root.js';

interface Skeleton {
  /** By name. */
  files(): Record<string, string>;
  /** The command that runs its tests. */
  readonly test: string;
}

const shipped = (path: string): string => readFileSync(packagePath(path), 'utf8');

const SKELETONS = {
  python: {
    files: () => ({
      'controller.py': shipped('templates/python/controller.py'),
      'test_controller.py': shipped('templates/python/test_controller.py').replace("'<treeswitch>'", () =>
        JSON.stringify(packagePath('dist/cli/main.js')),
      ),
      'treeswitch_controller.py': shipped('python/treeswitch_controller.py'),
      '.gitignore': '__pycache__/\nfailures/\n',
    }),
    test: 'python3 -m unittest -f',
  },
  typescript: {
    files: () => ({
      'controller.ts': shipped('templates/typescript/controller.ts'),
      'controller.test.js': shipped('templates/typescript/controller.test.js'),
      'tsconfig.json': shipped('templates/typescript/tsconfig.json'),
      'package.json': manifest(),
      '.npmrc': '# The linked treeswitch is built already.\nignore-scripts=true\n',
      '.gitignore': 'node_modules/\ndist/\nfailures/\n',
    }),
    test: 'npm install && npm test',
  },
} satisfies Record<string, Skeleton>;

function manifest(): string {
  const ours = (JSON.parse(shipped('package.json')) as { devDependencies: Record<string, string> })
    .devDependencies;
  const fields = {
    private: true,
    type: 'module',
    scripts: { test: 'tsc && node --enable-source-maps controller.test.js' },
    dependencies: { treeswitch: `file:${packagePath('')}` },
    devDependencies: { '@types/node': ours['@types/node'], typescript: ours.typescript },
  };
  return `${JSON.stringify(fields, null, 2)}\n`;
}

function create(folder: string, { language }: { language: keyof typeof SKELETONS }): void {
  const skeleton: Skeleton = SKELETONS[language];
  const files = Object.entries({ 'README.md': shipped('templates/README.md'), ...skeleton.files() });
  try {
    if (existsSync(folder) && readdirSync(folder).some((name) => name !== '.git'))
      throw new Error('it is not empty');
    mkdirSync(folder, { recursive: true });
    for (const [name, text] of files)
      writeFileSync(join(folder, name), text, { flag: 'wx', mode: text.startsWith('#!') ? 0o777 : 0o666 });
  } catch (error) {
    throw new TreeswitchError(`cannot write into ${folder}: ${messageOf(error)}. Choose another folder`);
  }
  console.log(`Wrote ${folder}. Read its README.md, and in that folder run: ${skeleton.test}`);
}

export default new Command('new')
  .description('start a controller of your own: a skeleton, with tests that lead through it')
  .argument('<folder>', 'a new or empty folder')
  .addOption(
    new Option('--language <language>', 'what to write it in')
      .choices(Object.keys(SKELETONS))
      .default('python'),
  )
  .action(create);

import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The pipeline, top first. A folder may import only from those after it. */
const FOLDERS = [
  'cli',
  'preview',
  'library',
  'batch',
  'scheduler',
  'plan',
  'disk',
  'report',
  'tiles',
  'passes',
  'compositor',
  'recognition',
  'formats',
  'definition',
  'geometry',
];
/** These folders compute; files, threads and the network belong to the ones above. */
const PURE = ['passes', 'compositor', 'recognition', 'formats', 'definition', 'geometry'];

const importsPointDown = FOLDERS.map((folder, depth) => {
  const above = ['index\\.js$', ...FOLDERS.slice(0, depth).map((name) => `${name}/`)];
  const patterns = [{ regex: `^(\\.\\./)+(${above.join('|')})`, message: 'Imports point down the pipeline.' }];
  if (PURE.includes(folder)) {
    patterns.push({ regex: '^(node:(fs|worker_threads|net|http)|piscina)', message: 'No files or threads here.' });
  }
  return { files: [`src/${folder}/**/*.{ts,tsx}`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default defineConfig(
  { ignores: ['dist', 'out', 'coverage', '**/kernel-exports.d.ts'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: ['src/**/kernels/**'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      // An index that a loop has already bounded is asserted, not tested again for each pixel.
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
  // AssemblyScript has number types of its own, which only its compiler can tell apart.
  { files: ['src/**/kernels/**/*.ts'], extends: [ts.configs.strict] },
  ...importsPointDown,
);

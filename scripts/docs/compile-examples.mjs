import { createCompilerHost, NgtscProgram } from '@angular/compiler-cli';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import ts from 'typescript';
import { root } from '../lib/run.mjs';
import { moduleName } from './examples.mjs';
import { compilerOptions, lineAt } from './library.mjs';

/** Compiles examples with Angular's compiler, and returns its errors and warnings as problems. */
export function compileExamples(examples) {
  // This import adds a method for a whole program, and would hide its absence on other pages.
  const patched = new Set(
    examples.filter(({ code }) => code.includes("'ngx-sluice/add-to'")).map(({ file }) => file),
  );
  return [
    ...compileTogether(examples.filter(({ file }) => patched.has(file))),
    ...compileTogether(examples.filter(({ file }) => !patched.has(file))),
  ];
}

function compileTogether(examples) {
  if (!examples.length) return [];
  // Inside the repository, so that its packages resolve.
  mkdirSync(join(root, 'out-tsc'), { recursive: true });
  const folder = mkdtempSync(join(root, 'out-tsc/examples-'));
  try {
    const byName = new Map(examples.map((example) => [`${moduleName(example)}.ts`, example]));
    for (const [name, { code }] of byName) writeFileSync(join(folder, name), code);
    const paths = [...byName.keys()].map((name) => join(folder, name));
    return diagnose(paths).map((diagnostic) => toProblem(diagnostic, byName));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function diagnose(paths) {
  const options = {
    ...compilerOptions(),
    moduleDetection: ts.ModuleDetectionKind.Force,
    noUncheckedSideEffectImports: true,
    types: ['jest'],
    noEmit: true,
  };
  const angular = new NgtscProgram(paths, options, createCompilerHost({ options }));
  const program = angular.getTsProgram();
  const typeErrors = paths
    .map((path) => program.getSourceFile(path))
    .flatMap((file) => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ]);
  return [
    ...program.getOptionsDiagnostics(),
    ...typeErrors,
    ...angular.getNgOptionDiagnostics(),
    ...angular.getNgSemanticDiagnostics(),
  ];
}

function toProblem({ file, start, messageText }, examples) {
  const message = ts.flattenDiagnosticMessageText(messageText, '\n');
  if (!file) return { file: 'tsconfig.json', line: 1, message };
  const origin = examples.get(basename(file.fileName)) ?? { file: file.fileName, line: 1 };
  return { file: origin.file, line: origin.line + lineAt(file, start) - 1, message };
}

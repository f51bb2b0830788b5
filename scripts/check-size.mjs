// Checks what the built package adds to an application. The budgets are in lib/size-budgets.mjs.
import ts from 'typescript';
import { buildLibraryIfStale } from './lib/install.mjs';
import { entryPoints } from './lib/package.mjs';
import { productionBundle } from './lib/production-bundle.mjs';
import { main } from './lib/run.mjs';
import { entryPointOf, sizeBudgets } from './lib/size-budgets.mjs';

await main(async () => {
  buildLibraryIfStale();
  console.log('Minified and gzipped. Angular and RxJS are left out; importing them is counted.');
  for (const budget of sizeBudgets) await checkBudget(budget);
  await checkCoreStandsAlone();
  await checkAdviceIsStripped();
});

async function checkBudget({ names, budget }) {
  const exports = names.map(
    (name) => `export { ${name} } from '${entryPointOf[name] ?? 'ngx-sluice'}';`,
  );
  const { bytes } = await productionBundle(exports.join('\n'));
  const margin = `${Math.abs(budget - bytes)} B ${bytes > budget ? 'over' : 'to spare'}`;
  report(bytes <= budget, `${names.join(' + ')}: ${bytes} B of ${budget} B, ${margin}`);
}

async function checkCoreStandsAlone() {
  const { files } = await productionBundle(`export * from 'ngx-sluice';`);
  const core = /^(<stdin>|dist\/ngx-sluice\/fesm2022\/ngx-sluice(-operators)?\.mjs)$/;
  const strays = files.filter((file) => !core.test(file));
  report(!strays.length, 'The core pulls in no add-on and no other package', strays);
}

async function checkAdviceIsStripped() {
  // No application ships the testing kit.
  const everything = entryPoints()
    .filter(({ specifier }) => specifier !== 'ngx-sluice/testing')
    .map(({ specifier }, index) => `export * as entry${index} from '${specifier}';`)
    .join('\n');
  const adviceWith = async (ngDevMode) => {
    const options = { define: { ngDevMode }, minify: false, minifySyntax: true };
    return adviceTexts((await productionBundle(everything, options)).code);
  };
  const written = await adviceWith('true');
  if (!written.length)
    throw new Error('Found no advice in a development build: update this check.');
  const kept = await adviceWith('false');
  report(!kept.length, `Production drops all ${written.length} advice texts`, kept);
}

/** The third argument of each `new SluiceError`, where it holds any text. */
function adviceTexts(code) {
  const texts = [];
  const visit = (node) => {
    const isError = ts.isNewExpression(node) && /^SluiceError\d*$/.test(node.expression.getText());
    const advice = isError ? node.arguments[2]?.getText() : undefined;
    if (advice && /["'`]/.test(advice)) texts.push(advice);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('bundle.js', code, ts.ScriptTarget.Latest, true));
  return texts;
}

function report(passed, claim, evidence = []) {
  console.log([`${passed ? 'ok  ' : 'FAIL'} ${claim}`, ...evidence].join('\n       '));
  if (!passed) process.exitCode = 1;
}

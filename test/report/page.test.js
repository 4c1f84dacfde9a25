import { pathToFileURL } from 'node:url';
import test from 'ava';
import { chromium } from 'playwright-core';
import { fixture, generated, installed, output, read, scratch, testWith } from '../support/cli.js';
import { AWKWARD_NAMES, AWKWARD_NET } from '../support/pnml.js';

const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome'];

testWith(...BROWSERS)('the page works offline in a real browser', async (t) => {
  const file = scratch(t);
  const nets = [fixture('mutual-inhibitor'), file('awkward.json', JSON.stringify(AWKWARD_NET))];
  await output(['report', ...nets, '--semantics', 'a-priori', '-o', file('report.html')]);
  const browser = await chromium.launch({ executablePath: installed(...BROWSERS) });
  t.teardown(() => browser.close());
  const page = await browser.newPage({ offline: true });
  const [problems, requests] = [[], []];
  page.on('console', (message) => problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('request', (request) => requests.push(request.url()));
  const url = pathToFileURL(file('report.html')).href;
  await page.goto(url);

  const [paper, awkward] = await page.locator('.explorer').all();
  const shown = async (root) => [
    await root.locator('dd.marking').textContent(),
    await root.locator('dd.conclist').textContent(),
  ];
  const step = (name) => paper.getByRole('button', { name, exact: true }).first().click();
  const netAtFirst = await paper.locator('figure.net').innerHTML();
  await step('a+');
  t.deepEqual(await shown(paper), ['p3', '[a]']);
  t.not(await paper.locator('figure.net').innerHTML(), netAtFirst);
  await step('b+');
  t.regex(await paper.locator('dd.absent').textContent(), /a-.*b-/);
  await step('a-, b-');
  t.deepEqual(await shown(paper), ['p2 + p4', '[]']);
  await step('Restart');
  await paper.locator('.drawing .square').first().click();
  t.deepEqual(await shown(paper), ['0', '[a, b]']);

  for (const name of AWKWARD_NAMES) {
    t.deepEqual(await shown(awkward), [name, '[]']);
    await awkward.locator('dd.starters button').click();
    await awkward.locator('dd.terminators button').click();
  }
  t.is(await page.locator('img').count(), 0);
  t.is(await page.title(), 'The automata of 2 nets');
  t.is(await page.locator('#plot .count').count(), 5);
  t.deepEqual(problems, []);
  t.deepEqual(requests, [url]);
});

test.serial('long: for a large net the page says what it left out', async (t) => {
  const file = scratch(t);
  await output(['report', generated(file, 'kanban', 3), '--engine', 'explicit', '-o', file('report.html')]);
  t.regex(read(file('report.html')), /58,400.*Left out: the drawings.*Left out: the distinct counts/s);
});

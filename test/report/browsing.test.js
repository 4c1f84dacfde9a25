import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { chromium } from 'playwright-core';
import { abbreviated } from '../../dist/base/count.js';
import {
  fixture,
  generated,
  hdaflow,
  installed,
  refused,
  refusedAt,
  ROOT,
  scratch,
  testWith,
} from '../support/cli.js';

const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome'];
const PETERSON = join(ROOT, 'fixtures/peterson.net');
const inBrowser = testWith(...BROWSERS);

let browser;
test.after.always(async () => (await browser)?.close());

async function opened(t, args) {
  const file = scratch(t)('report.html');
  await hdaflow(['report', ...args, '-o', file]);
  const page = await (
    await (browser ??= chromium.launch({ executablePath: installed(...BROWSERS) }))
  ).newPage();
  await page.goto(pathToFileURL(file).href);
  return page;
}

const chosen = (page) => page.locator('select').evaluate(({ value }) => value);

inBrowser('long: in any window, text can be read and all columns are in view', async (t) => {
  const page = await opened(t, [PETERSON, generated(scratch(t), 'philosophers', 20), 'EF deadlock']);
  for (const width of [390, 1110, 1280]) {
    await page.setViewportSize({ width, height: 800 });
    const scales = await page.locator('svg').evaluateAll((all) => all.map((svg) => svg.getScreenCTM().a));
    t.true(13 * Math.min(...scales) >= 10);
    const rights = await page
      .locator('td')
      .evaluateAll((all) => all.map((cell) => cell.getBoundingClientRect().right));
    t.true(Math.max(...rights) <= width - 15);
    t.is(await page.locator('html').evaluate(({ scrollWidth }) => scrollWidth), width);
  }
  // 5^20 is 95,367,431,640,625.
  t.is(await page.locator('[title="95,367,431,640,625"]').first().textContent(), '9.537×1013');
});

inBrowser('long: clicks reach every square, and a joint terminator', async (t) => {
  const page = await opened(t, [fixture('matchbox')]);
  await page.locator('.drawing').scrollIntoViewIfNeeded();
  const reached = new Set();
  for (const square of await page.locator('.drawing .square').all()) {
    const { x, y, width, height } = await square.boundingBox();
    for (let clicks = 0; clicks < 9; clicks++) {
      await page.mouse.click(x + (0.37 + 0.1 * Math.floor(clicks / 3)) * width, y + 0.42 * height);
      reached.add(await chosen(page));
    }
  }
  t.is([...reached].filter((cell) => /\[\w, \w\]/.test(cell)).length, 5);
  const partial = await opened(t, [fixture('mutual-inhibitor'), '--semantics', 'a-priori']);
  await partial.locator('.joint').click();
  t.is(await chosen(partial), '(p2 + p4, [])');
});

inBrowser('long: the keyboard keeps its place, along edges and along a witness', async (t) => {
  const page = await opened(t, [PETERSON, 'AG !(cs0 && cs1)', 'G (w0 -> F cs0)']);
  t.deepEqual(await page.locator('.verdict b').allTextContents(), ['true', 'false']);
  t.deepEqual(await page.locator('.witness .bar-text').allTextContents(), ['ask0', 'yield0', 'think1']);
  const press = async (times) => {
    for (let count = 0; count < times; count++) await page.keyboard.press('Enter');
  };
  await page.getByRole('button', { name: 'ask0+', exact: true }).first().focus();
  await press(2);
  t.regex(await chosen(page), /\[ask0, ask1\]/);
  await page.getByRole('button', { name: 'Step along this witness' }).click();
  await press(3);
  t.regex(await chosen(page), /\[yield0\]/);
  t.is(await page.locator('.occurrence.running text').textContent(), 'yield0');
  await press(4);
  t.regex(await page.locator('.steps p').textContent(), /move 5 of 6, in the cycle/);
  t.regex(await chosen(page), /\[think1\]/);
});

inBrowser('what a limit has left unexplored is not called missing', async (t) => {
  const page = await opened(t, [fixture('matchbox'), '--max-cells', 12]);
  t.is(await page.locator('[class^=missing-]').count(), 0);
  t.true((await page.locator('.unexplored-face').count()) > 0);
  for (let index = 0; index < 12; index++) {
    await page.locator('select').selectOption({ index });
    t.is(await page.locator('dd.absent').count(), 0);
  }
});

test('a count is rounded, also up to the next power of ten', (t) => {
  const counts = [123_449n, 123_450n, 999_951n, -123_456n].map((count) => abbreviated(count * 10n ** 20n));
  t.deepEqual(counts, ['1.234×10^25', '1.235×10^25', '1.000×10^26', '-1.235×10^25']);
});

test('a faulty formula is refused, and a formula stays text', async (t) => {
  refusedAt(t, await hdaflow(['report', fixture('square'), 'EF nowhere']), /unknown place "nowhere"/);
  const stream = (await hdaflow(['explore', fixture('square')])).stdout;
  refused(t, await hdaflow(['report', 'EF p2'], { input: stream }), /cell stream/);
  const { stdout, code } = await hdaflow(['report', fixture('square'), '--formula', '<b>x: AG p1 < p2']);
  t.is(code, 0);
  t.true(stdout.includes('&#60;b&#62;x: <code>AG p1 &#60; p2'));
});

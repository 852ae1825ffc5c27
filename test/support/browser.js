/** The preview in real Chromium, which is found on PATH or named by CHROMIUM. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import sharp from 'sharp';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
export const CHROMIUM = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));

/** Playwright turns off background networking itself. WebGL runs in software, so that every machine draws alike. */
const FLAGS = ['--use-angle=swiftshader', '--enable-unsafe-swiftshader', '--disable-quic'];

export const launch = (...flags) => chromium.launch({ executablePath: CHROMIUM, args: [...FLAGS, ...flags] });

const numbersIn = (text) => (text.split('#')[0].match(/-?[\d.]+(e[+-]\d+)?/g) ?? []).map(Number);

/** The page as a user meets it. Places on the canvas run from 0 to 1, rightwards and downwards. */
export class Tab {
  /** Uncaught errors, and whatever the content security policy refused. */
  errors = [];

  constructor(page) {
    this.page = page;
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => this.errors.push(error.message));
    page.on(
      'console',
      (message) => /Content Security|WebGL: |GL_INVALID/.test(message.text()) && this.errors.push(message.text()),
    );
  }

  static async open(browser, url, viewport = { width: 930, height: 480 }) {
    const context = await browser.newContext({ viewport, permissions: ['clipboard-read', 'clipboard-write'] });
    const tab = new Tab(await context.newPage());
    await tab.page.goto(url);
    return tab;
  }

  text = (selector) => this.page.locator(selector).textContent();
  drawn = () => this.page.evaluate('new Promise((done) => requestAnimationFrame(() => done()))');

  async reaches(state = 'ready') {
    await this.page.waitForSelector(`#state[data-state=${state}]`);
    await this.drawn();
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
    await this.drawn();
  }

  async choose(output) {
    await this.page.selectOption('#output', output);
    await this.reaches();
  }

  /** Drags a handle, by its label, to a place on the canvas. */
  async drag(label, u, v) {
    const { mouse } = this.page;
    await this.page.getByLabel(label).hover();
    await mouse.down();
    await mouse.move(...(await this.place(u, v)), { steps: 3 });
    await mouse.up();
    await this.reaches();
  }

  async type(label, text) {
    await this.page.getByLabel(label, { exact: true }).fill(text);
    await this.page.keyboard.press('Enter');
    await this.reaches();
  }

  async click(name) {
    await this.page.getByRole('button', { name }).click();
    await this.reaches();
  }

  async place(u, v) {
    const { x, y, width, height } = await this.page.locator('#sky').boundingBox();
    return [Math.round(x + u * width), Math.round(y + v * height)];
  }

  /** What the readout says with the cursor there. */
  async read(u = 0.5, v = 0.5) {
    await this.page.mouse.move(...(await this.place(u, v)));
    await this.drawn();
    const [yaw, pitch] = numbersIn(await this.text('#angles'));
    return { yaw, pitch, color: numbersIn(await this.text('#color')) };
  }

  /** What the screen shows: a function from a place to its colour, from 0 to 1. */
  async screen() {
    const shot = await this.page.screenshot({ clip: await this.page.locator('#sky').boundingBox() });
    const { data, info } = await sharp(shot).removeAlpha().raw().toBuffer({ resolveWithObject: true });
    return (u = 0.5, v = 0.5) => {
      const start = 3 * (Math.round(v * info.height) * info.width + Math.round(u * info.width));
      return [...data.subarray(start, start + 3)].map((byte) => byte / 255);
    };
  }
}

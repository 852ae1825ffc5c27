/** The menu of outputs and the list of layers: what this tab asks to be rendered. */
import type { LayerEntry, Outline, Wish } from '../protocol.js';
import { byId, element, part } from './dom.js';

export class Chooser {
  readonly #menu = byId('output', HTMLSelectElement);
  readonly #onChange: () => void;
  readonly #hidden = new Set<string>();
  #output: string | undefined;
  #solo: string | undefined;
  /** What is on show. Building it again would close an open menu and swallow a click. */
  #shown = '';

  constructor(onChange: () => void) {
    this.#onChange = onChange;
    this.#menu.onchange = () => this.#choose(() => (this.#output = this.#menu.value));
    part('show-all').onclick = () =>
      this.#choose(() => {
        this.#hidden.clear();
        this.#solo = undefined;
      });
  }

  get choice(): Omit<Wish, 'maxSide'> {
    return { output: this.#output, hidden: [...this.#hidden], solo: this.#solo };
  }

  show(outline: Outline): void {
    const key = JSON.stringify([outline, this.choice]);
    if (key === this.#shown) return;
    this.#shown = key;
    const { outputs, output, layers } = outline;
    const focused = document.activeElement?.id ?? '';
    this.#menu.replaceChildren(...outputs.map((name) => new Option(name, name, false, name === output)));
    part('layers').replaceChildren(...this.#items(layers));
    part('show-all').hidden = this.#hidden.size === 0 && this.#solo === undefined;
    document.getElementById(focused)?.focus({ preventScroll: true });
  }

  #choose(change: () => void): void {
    change();
    this.#onChange();
  }

  /** The top layer comes first, as in a paint program. */
  #items(layers: readonly LayerEntry[]): HTMLElement[] {
    return layers.toReversed().map((layer) => {
      const inner = layer.children.length > 0 ? [element('ul', '', ...this.#items(layer.children))] : [];
      return element('li', '', this.#row(layer), ...inner);
    });
  }

  #row({ id, name, type, mode, line, shown }: LayerEntry): HTMLElement {
    const show = Object.assign(element('input', ''), { id: `show-${id}`, type: 'checkbox', title: `Show ${name}` });
    show.checked = !this.#hidden.has(id);
    show.onchange = () => this.#choose(() => (show.checked ? this.#hidden.delete(id) : this.#hidden.add(id)));

    const solo = Object.assign(element('button', '', 'Solo'), { id: `solo-${id}`, title: `Solo ${name}` });
    solo.setAttribute('aria-pressed', String(this.#solo === id));
    solo.onclick = () => this.#choose(() => (this.#solo = this.#solo === id ? undefined : id));

    const kind = [type, ...(mode === 'normal' ? [] : [mode]), ...(line === undefined ? [] : [`line ${line}`])];
    const words = [element('bdi', 'name', name), element('span', 'kind', kind.join(' · '))];
    return element('div', shown ? 'layer' : 'layer absent', show, ...words, solo);
  }
}

/** The editor's page. It is built from elements and text alone, so nothing in a definition can become markup. */
import { effect } from '@preact/signals';
import { render } from 'preact';
import { Connection } from './link/connection.js';
import { Footer } from './panels/footer.js';
import { Header } from './panels/header.js';
import { Inspector } from './panels/inspector.js';
import { Outliner } from './panels/outliner.js';
import { Overlay } from './panels/overlay.js';
import { Timeline } from './panels/timeline.js';
import { ViewBar } from './panels/view-bar.js';
import { bindShortcuts } from './shortcuts.js';
import { choose, offline, status } from './state.js';
import { bindNavigation } from './view/navigation.js';
import { Stage } from './view/stage.js';

const PANELS = {
  header: <Header />,
  outliner: <Outliner />,
  'view-bar': <ViewBar />,
  overlay: <Overlay />,
  timeline: <Timeline />,
  inspector: <Inspector />,
  footer: <Footer />,
};

function start(canvas: HTMLCanvasElement, gl: WebGL2RenderingContext): void {
  const stage = new Stage(canvas, gl, () => connection.renew());
  choose({ maxSide: stage.maxSide });
  const connection = new Connection((picture, halves) => stage.show(picture, halves));
  bindNavigation(canvas);
  bindShortcuts();
}

for (const [id, panel] of Object.entries(PANELS)) render(panel, document.getElementById(id)!);

effect(() => {
  if (status.value) document.title = `${status.value.editor.unsaved ? '• ' : ''}${status.value.file} · Skyloom`;
});

const canvas = document.querySelector<HTMLCanvasElement>('#sky')!;
const gl = canvas.getContext('webgl2', { antialias: false, depth: false });
if (gl) start(canvas, gl);
else offline.value = 'The preview needs WebGL 2, which this browser lacks or has turned off.';

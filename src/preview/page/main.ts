/** The preview's page. */
import { Chooser } from './chooser.js';
import { Connection } from './connection.js';
import { bindControls } from './controls.js';
import { byId } from './dom.js';
import type { Gl } from './gl.js';
import { Stage } from './stage.js';
import { showOffline, showState, showStatus } from './status.js';

function start(canvas: HTMLCanvasElement, gl: Gl): void {
  const renew = (): void => {
    showState('rendering');
    connection.renew();
  };
  const stage = new Stage(canvas, gl, renew);
  const chooser = new Chooser(renew);
  const connection = new Connection({
    wish: () => ({ ...chooser.choice, maxSide: stage.maxSide }),
    onArrival(arrival) {
      if (arrival.kind === 'picture') stage.show(arrival.picture, arrival.halves);
      else if (arrival.kind === 'outline') chooser.show(arrival);
      else showStatus(arrival, stage.picture !== undefined);
    },
    onLost: () => showOffline('The server has gone. This page carries on when skyloom preview runs again.'),
  });
  bindControls(stage);
  renew();
}

const canvas = byId('sky', HTMLCanvasElement);
const gl = canvas.getContext('webgl2', { antialias: false, depth: false });
if (gl) start(canvas, gl);
else showOffline('The preview needs WebGL 2, which this browser lacks or has turned off.');

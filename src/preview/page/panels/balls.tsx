/** Mirror, rough and matt balls, lit by the sky and seen from the camera. */
import { useEffect, useRef } from 'preact/hooks';
import type { BallMap } from '../../protocol/stream.js';
import { titleOf } from '../controls/key-row.js';
import { ballMaps } from '../state.js';
import { paintBall } from '../view/ball-painter.js';
import { insideCamera, look } from '../view/look.js';

/** They are painted on the CPU at each turn of the camera, so this is the most that is quick. */
const SIDE = 112;

function Ball({ finish }: Pick<BallMap, 'finish'>) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [map, { stops }, orientation] = [ballMaps.value[finish], look.value, insideCamera.orientation()];
  useEffect(() => {
    if (!map) return;
    const image = new ImageData(SIDE, SIDE);
    paintBall(image, map, orientation, 2 ** stops);
    canvas.current?.getContext('2d')?.putImageData(image, 0, 0);
  }, [map, stops, String(orientation)]);
  return (
    <figure>
      <canvas ref={canvas} width={SIDE} height={SIDE} data-finish={map && finish} />
      <figcaption>{titleOf(finish)}</figcaption>
    </figure>
  );
}

export const Balls = () => (
  <div id="balls">
    <Ball finish="mirror" />
    <Ball finish="rough" />
    <Ball finish="matt" />
  </div>
);

/** How the picture is looked at. Nothing here changes the sky. */
import { Slider } from '../controls/inputs.js';
import { choose, request } from '../state.js';
import { changeLook, flatCamera, insideCamera, look, MOST_STOPS } from '../view/look.js';

const Switch = ({ text, title, on, onClick }: { text: string; title: string; on: boolean; onClick: () => void }) => (
  <button title={title} aria-pressed={on} onClick={onClick}>
    {text}
  </button>
);

export function ViewBar() {
  const { camera, stops, horizon, grid, handles } = look.value;
  const { balls = false } = request.value;
  return (
    <>
      <div class="switches" role="group" aria-label="View">
        <Switch
          text="Inside"
          title="Stand inside the sky (V)"
          on={camera.inside}
          onClick={() => changeLook({ camera: insideCamera })}
        />
        <Switch
          text="Flat"
          title="See the files (V)"
          on={!camera.inside}
          onClick={() => changeLook({ camera: flatCamera })}
        />
      </div>
      <div class="switches" role="group" aria-label="Guides">
        <Switch
          text="Handles"
          title="What can be dragged (M)"
          on={handles}
          onClick={() => changeLook({ handles: !handles })}
        />
        <Switch text="Horizon" title="The horizon (H)" on={horizon} onClick={() => changeLook({ horizon: !horizon })} />
        <Switch
          text="Grid"
          title="Cube faces, and a line every 15° (G)"
          on={grid}
          onClick={() => changeLook({ grid: !grid })}
        />
        <Switch
          text="Balls"
          title="Mirror, rough and matt balls, lit by the sky (B)"
          on={balls}
          onClick={() => choose({ balls: !balls })}
        />
      </div>
      <div class="exposure" title="The exposure of this screen. It does not change the files.">
        <Slider
          id="exposure"
          label="Exposure of the screen"
          min={-MOST_STOPS}
          max={MOST_STOPS}
          step={0.25}
          value={stops}
          onInput={(next) => changeLook({ stops: next })}
        />
        <button id="stops" title="Back to 0" onClick={() => changeLook({ stops: 0 })}>
          {`${stops > 0 ? '+' : ''}${stops.toFixed(2)} EV`}
        </button>
      </div>
    </>
  );
}

/** The sliders under the picture: frames, the time of day, and the levels of a prefiltered chain. */
import { clockOf, DAY_MINUTES, hoursAndMinutes, timeText } from '../../protocol/clock.js';
import type { DayPath, SectionState } from '../../protocol/outline.js';
import { IconButton } from '../controls/icon.js';
import { Slider } from '../controls/inputs.js';
import { useHeld } from '../controls/use-held.js';
import { setKeys } from '../link/commands.js';
import { playing } from '../playback.js';
import { choose, editable, entries, keyOf, layerSection, outline, request, selectedLayer, takesKey } from '../state.js';
import { atMinute } from '../view/steering.js';

/** The colour of the track while the sun is above each height: day, golden hour, twilight and night. */
const DAYLIGHT = [
  [10, '#7db8f0'],
  [-1, '#f0a860'],
  [-12, '#4a4480'],
  [-Infinity, '#161a30'],
] as const;

/** What `time` takes the place of. */
const PLACED_BY_HAND = ['sun_yaw', 'sun_pitch', 'moon_yaw', 'moon_pitch'];

function Frames({ count, index: shown }: { count: number; index: number }) {
  const index = Math.min(request.value.frame ?? shown, count - 1);
  return (
    <div class="track">
      <span class="label">
        Frame
        <IconButton
          icon={playing.value ? 'pause' : 'play'}
          title="Play (P)"
          pressed={playing.value}
          onClick={() => (playing.value = !playing.value)}
        />
      </span>
      <Slider
        id="frame"
        label="Frame"
        min={0}
        max={count - 1}
        step={1}
        value={index}
        onInput={(frame) => choose({ frame })}
      />
      <output>{`${index} / ${count - 1}`}</output>
    </div>
  );
}

function Levels({ roughnesses }: { roughnesses: readonly number[] }) {
  const level = Math.min(request.value.level ?? 0, roughnesses.length - 1);
  return (
    <div class="track">
      <span class="label">Roughness</span>
      <Slider
        label="Level"
        min={0}
        max={roughnesses.length - 1}
        step={1}
        value={level}
        onInput={(next) => choose({ level: next })}
      />
      <output>{roughnesses[level]!.toFixed(2)}</output>
    </div>
  );
}

/** Today, in the middle of the afternoon, at a middling latitude on the meridian of Greenwich. */
function startClock(sky: SectionState): void {
  const cleared = PLACED_BY_HAND.filter((key) => keyOf(sky, key)?.text).map((key) => [key, ''] as const);
  const time = timeText({ date: new Date().toISOString().slice(0, 'yyyy-mm-dd'.length), minutes: 15 * 60, zone: 'Z' });
  const place = { ...(!keyOf(sky, 'latitude')?.text && { latitude: '45' }), longitude: '0' };
  setKeys(sky.name, { time, ...place, ...Object.fromEntries(cleared) });
}

function TimeOfDay({ sky }: { sky: SectionState }) {
  const time = keyOf(sky, 'time');
  const clock = clockOf(time?.text ?? '');
  const [minutes, hold] = useHeld(clock?.minutes ?? 0);
  if (time?.text && !clock) return null;
  const day = outline.value?.handles.find(({ section, kind }) => section === sky.name && kind === 'sun')?.moves;
  const colors = (day as Partial<DayPath> | undefined)?.pitchesDeg?.map(
    (pitch) => DAYLIGHT.find(([least]) => pitch > least)![1],
  );
  const scrub = (next: number): void => {
    hold(next);
    setKeys(sky.name, atMinute(sky, next));
  };
  return (
    <div class="track">
      <span class="label">Time of day</span>
      {clock ? (
        <>
          <Slider
            label="Time of day"
            min={0}
            max={DAY_MINUTES - 1}
            step={1}
            value={minutes}
            track={colors && `linear-gradient(to right, ${colors.join()})`}
            disabled={time!.locked}
            onInput={scrub}
          />
          <output>{hoursAndMinutes(minutes)}</output>
        </>
      ) : (
        <button onClick={() => startClock(sky)}>Place the sun by date and place</button>
      )}
    </div>
  );
}

export function Timeline() {
  const { frame, roughnesses } = outline.value ?? {};
  const candidates = [selectedLayer.value, ...entries.value].map((entry) =>
    entry?.shown ? layerSection(entry.name) : undefined,
  );
  const sky = candidates.find((section) => takesKey(section, 'time'));
  return (
    <>
      {frame && <Frames {...frame} />}
      {sky && editable.value && <TimeOfDay key={sky.name} sky={sky} />}
      {roughnesses && <Levels roughnesses={roughnesses} />}
    </>
  );
}

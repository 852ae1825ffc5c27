/** The rings over the sky that are dragged to place a sun, a sprite or a gradient. */
import { useRef } from 'preact/hooks';
import { clamp, direction as directionOf, toLocal, toRadians, type Vec3 } from '../../../geometry/vector.js';
import { clockOf } from '../../protocol/clock.js';
import type { DayPath, Handle } from '../../protocol/outline.js';
import { ARROWS } from '../controls/color-picker.js';
import { Icon } from '../controls/icon.js';
import { useHeld } from '../controls/use-held.js';
import { setKeys } from '../link/commands.js';
import { editable, keyOf, layerSection, outline, picture, selectedLayer, selection } from '../state.js';
import { anglesOf, type Point } from '../view/camera.js';
import { face, insideCamera, look, placedAt, pointAt } from '../view/look.js';
import { CLICK_PIXELS } from '../view/navigation.js';
import { atMinute, nearestMinute, pointOnPath, steer } from '../view/steering.js';

/** The sun takes this long to move by a degree. */
const MINUTES_A_DEGREE = 4;
const SHIFT_DEGREES = 10;
/** A pointer to what is out of sight stays this far out from the middle of the screen. */
const EDGE = 0.93;

const isOnScreen = (point: Point | undefined): point is Point => point?.every((part) => Math.abs(part) <= 1) === true;

/** A dot for each half hour. */
const SunPath = ({ path }: DayPath) => (
  <>
    {path.map((direction) => {
      const point = look.value.camera.pointOf(direction);
      return isOnScreen(point) && <span class="dot" style={placedAt(point)} />;
    })}
  </>
);

/** Sits at the edge of the screen, on the side of a handle that is out of sight. */
function Pointer({ handle, name }: { handle: Handle; name: string }) {
  const [x, y, depth] = toLocal(insideCamera.toScreen(), handle.direction);
  // What is behind the eye is reached by turning, not by looking over the top.
  const [across, upwards] = depth < 0 ? [x < 0 ? -1 : 1, 0] : [x, y];
  const reach = Math.max(Math.abs(across), Math.abs(upwards)) / EDGE;
  return (
    <button
      class="pointer"
      title={`Turn to ${name}`}
      style={placedAt([across / reach, upwards / reach])}
      onClick={() => face(handle.direction)}
    >
      <Icon name={handle.kind === 'sun' ? 'sun' : 'target'} />
    </button>
  );
}

function Ring({ handle }: { handle: Handle }) {
  const { kind, layer, moves } = handle;
  const [direction, hold] = useHeld(handle.direction);
  /** Where the pointer went down, until it has moved, and how far from the ring's middle that was. */
  const grip = useRef<{ press: PointerEvent | undefined; offset: Point } | undefined>(undefined);
  const { camera } = look.value;
  const [point, section] = [camera.pointOf(direction), layerSection(handle.section)];
  const name = kind === 'layer' ? handle.section : `the ${kind} of ${handle.section}`;
  const isSelected = selectedLayer.value?.id === layer;
  const day = moves && 'path' in moves ? moves : undefined;
  if (!point || (!isOnScreen(point) && !grip.current)) {
    return camera.inside && (kind === 'sun' || (isSelected && kind === 'layer')) ? (
      <Pointer handle={handle} name={name} />
    ) : null;
  }

  const setMinute = (minutes: number): void => setKeys(handle.section, atMinute(section!, minutes));
  const moveTo = (target: Vec3 | undefined): void => {
    if (!target || !moves || !section) return;
    if ('path' in moves) {
      const minutes = nearestMinute(moves, target);
      hold(pointOnPath(moves, minutes));
      setMinute(minutes);
    } else {
      hold(target);
      setKeys(handle.section, steer(moves, section, target));
    }
  };
  const follow = (event: PointerEvent): void => {
    if (!grip.current) return;
    const { press, offset } = grip.current;
    if (press && Math.hypot(event.x - press.x, event.y - press.y) <= CLICK_PIXELS) return;
    grip.current.press = undefined;
    const [x, y] = pointAt(event);
    moveTo(camera.directionAt([clamp(x - offset[0], -1, 1), clamp(y - offset[1], -1, 1)]));
  };
  const nudge = (event: KeyboardEvent): void => {
    const [right, up] = ARROWS[event.key]?.map((step) => step * (event.shiftKey ? SHIFT_DEGREES : 1)) ?? [];
    if (right === undefined || up === undefined || event.altKey) return;
    event.preventDefault();
    const { yawDeg, pitchDeg } = anglesOf(direction);
    if (day) setMinute(clockOf(keyOf(section, 'time')!.text)!.minutes + (right + up) * MINUTES_A_DEGREE);
    else moveTo(directionOf(toRadians(yawDeg + right), toRadians(clamp(pitchDeg + up, -90, 90))));
  };
  return (
    <>
      {day && isSelected && <SunPath {...day} />}
      <button
        class={`handle ${kind}`}
        aria-label={`Move ${name}`}
        aria-pressed={isSelected}
        title={moves ? undefined : 'Its time changes with the frames, so it cannot be dragged.'}
        style={placedAt(point)}
        onClick={() => (selection.value = layer)}
        onPointerDown={(event) => {
          if (event.button !== 0) return;
          const [x, y] = pointAt(event);
          grip.current = { press: event, offset: [x - point[0], y - point[1]] };
          selection.value = layer;
          event.currentTarget.setPointerCapture(event.pointerId);
        }}
        onPointerMove={follow}
        onLostPointerCapture={() => (grip.current = undefined)}
        onKeyDown={nudge}
      >
        <bdi>{kind === 'layer' ? handle.section : kind}</bdi>
      </button>
    </>
  );
}

export function Handles() {
  const isShown = ({ prominent, layer }: Handle): boolean => prominent || layer === selection.value;
  const handles = look.value.handles && editable.value && picture.value ? (outline.value?.handles ?? []) : [];
  return (
    <div id="handles">
      {handles.filter(isShown).map((handle) => (
        <Ring key={handle.layer + handle.kind} handle={handle} />
      ))}
    </div>
  );
}

/** What lies over the picture: labels, handles, the balls, problems and notices. */
import type { Diagnostic } from '../../../report/events.js';
import { offline, picture, request, status, toast } from '../state.js';
import { look, placedAt } from '../view/look.js';
import { Balls } from './balls.js';
import { Handles } from './handles.js';

function Labels() {
  const { camera, grid } = look.value;
  return (
    <div id="labels" aria-hidden="true">
      {(camera.inside && !grid ? [] : camera.labels()).map(({ text, at }) => (
        <span class={camera.inside ? 'direction' : undefined} style={placedAt(at)}>
          {text}
        </span>
      ))}
    </div>
  );
}

const Problem = ({ severity, file, line, message }: Diagnostic) => (
  <li class={severity}>
    <b>{line === undefined ? `${file}:` : `${file}:${line}:`}</b>
    {severity === 'warning' ? ' warning: ' : ' '}
    {message}
  </li>
);

function Problems() {
  if (!status.value) return null;
  const { file, problems, editor } = status.value;
  const message = `The file changed on the disk, and its own value stands in place of yours for ${editor.conflicts.join(', ')}.`;
  const all: Diagnostic[] = [
    ...(editor.conflicts.length > 0 ? [{ severity: 'warning', file, message } as const] : []),
    ...problems,
  ];
  const hasFailed = problems.some(({ severity }) => severity === 'error');
  return (
    <section id="problems" role="alert" hidden={all.length === 0}>
      {hasFailed && (
        <h2 id="verdict">{`This sky cannot be rendered.${picture.value ? ' The picture is the last good one.' : ''}`}</h2>
      )}
      <ul>
        {all.map((problem) => (
          <Problem {...problem} />
        ))}
      </ul>
    </section>
  );
}

export const Overlay = () => (
  <>
    <Labels />
    <Handles />
    <div class="bottom">
      {request.value.balls && <Balls />}
      <Problems />
    </div>
    <p id="notice" role="alert" hidden={offline.value === undefined}>
      {offline.value}
    </p>
    <p id="toast" role="status" class={toast.value?.isError ? 'error' : undefined} hidden={!toast.value}>
      {toast.value?.text}
    </p>
  </>
);

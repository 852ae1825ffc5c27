/** DarkPlaces, with no game data and no server: it plays a demo, in a room whose walls have the sky's shader. */
import { VIEWS } from '../compass.js';

export const keys = { engine: 'quake3', height: 64, output_path: 'id1/env' };
export const size = [320, 240];
/** Its field of 90° is across a screen of 4:3. */
export const reach = 3 / 4;

/** An octahedron, with each wall facing both ways. */
const ROOM = [
  ...['500 0 0', '-500 0 0', '0 500 0', '0 -500 0', '0 0 500', '0 0 -500'].map((corner) => `v ${corner}`),
  'usemtl textures/skies/day',
  ...[1, 2].flatMap((x) => [3, 4].flatMap((y) => [5, 6].flatMap((z) => [`f ${x} ${y} ${z}`, `f ${z} ${y} ${x}`]))),
  '',
].join('\n');

/** Messages of Quake's protocol 15. */
const [STAT, SET_VIEW, TIME, COMMAND, SERVER_INFO, SIGN_ON, ENTITY] = [3, 5, 7, 9, 11, 25, 128];
const HEALTH = 0;
const text = (string) => [...Buffer.from(string), 0];
const floats = (...values) => [...new Uint8Array(Float32Array.from(values).buffer)];
const long = (value) => [...new Uint8Array(Int32Array.of(value).buffer)];

/** Forward is −Y, which is a yaw of 270. */
const packet = (message, [yaw, pitch] = [0, 0]) => [
  ...long(message.length),
  ...floats(-pitch, 270 - yaw, 0),
  ...message,
];

/** Each view is held for this many frames, and its picture is taken in the middle. */
const FRAMES = 8;

function demo() {
  const frames = VIEWS.flatMap((view, index) =>
    Array.from({ length: FRAMES }, (_, frame) => {
      const shot = frame === FRAMES / 2 ? [COMMAND, ...text(`screenshot shot${index}.tga\n`)] : [];
      return packet([TIME, ...floats(1 + (index * FRAMES + frame) / 10), ENTITY, 1, ...shot], view);
    }),
  );
  const level = [SERVER_INFO, ...long(15), 1, 0, ...text('sky'), ...text('maps/room.obj'), 0, 0];
  const opening = [
    [...level, SET_VIEW, 1, 0, SIGN_ON, 1],
    [STAT, HEALTH, ...long(100), SIGN_ON, 2],
    [SIGN_ON, 3],
  ].map((message) => packet(message));
  return Uint8Array.from([...Buffer.from('-1\n'), ...opening.flat(), ...frames.flat()]);
}

const SETTINGS = `net_address 127.0.0.1
net_address_ipv6 ::1
viewsize 120
scr_conforcewhiledisconnected 0
con_notify 0
r_drawviewmodel 0
timedemo sky
`;

export async function shoot(folder, screen) {
  await folder.write({
    'id1/scripts/day.shader': folder.read('id1/env/day.shader'),
    'id1/maps/room.obj': ROOM,
    // The engine takes the shader's sky as it reads a map's entities.
    'id1/maps/room.ent': '{\n"classname" "worldspawn"\n}\n',
    'id1/sky.dem': demo(),
    'id1/quake.rc': SETTINGS,
  });
  const window = ['-window', '-width', size[0], '-height', size[1]];
  const game = screen.start('darkplaces', ['-basedir', '.', '-nohome', '-nosound', '-ip', '127.0.0.1', ...window]);
  await game.reaches((log) => log.includes(`Wrote shot${VIEWS.length - 1}.tga`));
  return Promise.all(VIEWS.map((_, index) => folder.image(`id1/shot${index}.tga`)));
}

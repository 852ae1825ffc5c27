/** Luanti, as Debian's Minetest: a game of empty air, whose server listens on loopback. */
import { VIEWS } from '../compass.js';

const MOD = '.minetest/games/air/mods/sky';

export const keys = { engine: 'luanti', height: 64, output_path: `${MOD}/textures` };
/** Only at 16:10 does the game leave its field of view as it is set. */
export const size = [160, 100];

const SETTINGS = `bind_address = 127.0.0.1
enable_ipv6 = false
ipv6_server = false
server_announce = false
update_information_url =
enable_sound = false
screen_w = ${size[0]}
screen_h = ${size[1]}
fov = 90
fps_max = 20
fps_max_unfocused = 20
pause_on_lost_focus = false
show_debug = false
enable_fog = false
viewing_range = 20
mg_name = singlenode
world_start_time = 12000
time_speed = 0
`;

/** Turns the player as view.txt says, and reports it once the client has had time to draw. Forward is north. */
const CAMERA = `
local shown
core.register_on_joinplayer(function(player)
  player:set_physics_override({ gravity = 0 })
  player:hud_set_flags({ hotbar = false, healthbar = false, crosshair = false, wielditem = false, breathbar = false })
end)
core.register_globalstep(function()
  local player, file = core.get_connected_players()[1], io.open(core.get_worldpath() .. "/view.txt")
  local view = file:read("*a")
  file:close()
  local yaw, pitch = view:match("(.+),(.+)")
  if not player or not yaw or view == shown then return end
  player:set_look_horizontal(math.rad(-yaw))
  player:set_look_vertical(math.rad(-pitch))
  core.after(shown and 1 or 5, core.log, "action", "showing " .. view .. ".")
  shown = view
end)
`;

export async function shoot(folder, screen) {
  await folder.write({
    'luanti.conf': SETTINGS,
    '.minetest/games/air/game.conf': 'title = Air\n',
    [`${MOD}/init.lua`]: folder.read(`${MOD}/textures/day.luanti.lua`) + CAMERA,
    'world/world.mt': 'gameid = air\nbackend = dummy\n',
    'world/view.txt': '',
  });
  const game = screen.start('minetest', ['--config', 'luanti.conf', '--world', 'world', '--go']);
  const shots = [];
  for (const view of VIEWS) {
    await folder.write({ 'world/view.txt': `${view}` });
    await game.reaches((log) => log.includes(`showing ${view}.`));
    shots.push(screen.grab());
  }
  return shots;
}

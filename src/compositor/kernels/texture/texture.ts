/**
 * A texture and its pyramid. Level (x, y) is the bitmap halved x times across and y times down. Each axis is halved on
 * its own, because the poles of a sphere map shrink on one only.
 *
 * Every row of every level has a slot, which holds the row's address, or 0 until some sample needs it. With the height
 * rounded up to a power of two H, level y has at most H / 2^y rows, so all levels with the same x fit into 2H slots:
 *
 *     |◄─────────────── x = 0 ───────────────►|◄─────────────── x = 1 ──── . . .
 *     | y = 0             | y = 1   | 2  |3 |…| y = 0             | y = 1
 *     0                   H        3H/2       2H
 *
 * Level y begins 2H / 2^y before the end of its group, so row r has slot (x + 1)·2H − 2H / 2^y + r. The rows of a window
 * are then neighbouring slots, wherever their texels lie in memory.
 */
import { Edges, Ringing, Texel } from '../../codes';
import { allocate } from '../heap';
import { elementOf, Matrix } from '../matrix';
import { Address } from '../planes';

/**
 * From this level down on both axes, bytes become words. Rounding a level to bytes adds as much noise as rounding the
 * output does, and these levels are too small for their memory to count.
 */
export const FIRST_WORD_LEVEL = 2;

@unmanaged
export class Texture {
  /** It owns the pages that the levels take. */
  owner: i32;
  format: Texel;
  edges: Edges;
  opaque: bool;
  ringing: Ringing;
  /** What a sun or a star stands out against. It is only read where ringing is suppressed. */
  typicalBrightness: f32;
  width: i32;
  height: i32;
  lastLevelX: i32;
  lastLevelY: i32;
  /** The slots of all levels with the same x: twice the height, rounded up to a power of two. */
  slotsPerLevelX: i32;
  slots: usize;
  /** A byte for each slot. A thread that begins a strip sets the byte of its first row. */
  claims: usize;

  /** The faces of a cube form a ring, and each knows its orientation. */
  nextFace: Texture;
  /** The share of its width that the face spans: all of it, unless the outermost texels lie on the edges. */
  faceSpan: f32;
  rightX: f32;
  rightY: f32;
  rightZ: f32;
  upX: f32;
  upY: f32;
  upZ: f32;
  forwardX: f32;
  forwardY: f32;
  forwardZ: f32;

  formatAt(levelX: i32, levelY: i32): Texel {
    return this.format == Texel.Rgb8 && min(levelX, levelY) >= FIRST_WORD_LEVEL ? Texel.Rgba16 : this.format;
  }

  widthAt(levelX: i32): i32 {
    return ((this.width - 1) >> levelX) + 1;
  }

  heightAt(levelY: i32): i32 {
    return ((this.height - 1) >> levelY) + 1;
  }

  slotIndex(levelX: i32, levelY: i32, row: i32): usize {
    return (levelX + 1) * this.slotsPerLevelX - (this.slotsPerLevelX >> levelY) + row;
  }

  slot(levelX: i32, levelY: i32, row: i32): usize {
    return this.slots + (this.slotIndex(levelX, levelY, row) << 2);
  }
}

/** Whether the six rows from a slot exist. All are tested, as another thread may be half way through listing a strip. */
export function hasRows(slots: usize): bool {
  return i32x4.all_true(i32x4.min_u(v128.load(slots), v128.load(slots, 8)));
}

function halvingsToOne(size: i32): i32 {
  return 32 - clz(size - 1);
}

/**
 * A texture over texels that are already in memory, perhaps as part of a larger sheet. They are not copied.
 * Below the first `storedRows`, the last of those repeats.
 */
export function createTexture(
  owner: i32,
  texels: Address,
  rowBytes: usize,
  width: i32,
  height: i32,
  storedRows: i32,
  format: Texel,
  edges: Edges,
  opaque: bool,
  ringing: Ringing,
  typicalBrightness: f32,
): Texture {
  const slotsPerLevelX = 2 << halvingsToOne(height);
  const slotCount = (halvingsToOne(width) + 1) * slotsPerLevelX;
  const start = allocate(owner, <u32>offsetof<Texture>() + slotCount * 5);
  memory.fill(start, 0, offsetof<Texture>() + slotCount * 5);

  const texture = changetype<Texture>(start);
  texture.owner = owner;
  texture.format = format;
  texture.edges = edges;
  texture.opaque = opaque;
  texture.ringing = ringing;
  texture.typicalBrightness = typicalBrightness;
  texture.width = width;
  texture.height = height;
  texture.lastLevelX = halvingsToOne(width);
  texture.lastLevelY = halvingsToOne(height);
  texture.slotsPerLevelX = slotsPerLevelX;
  texture.slots = start + offsetof<Texture>();
  texture.claims = texture.slots + slotCount * 4;
  for (let row = 0; row < height; row++)
    store<usize>(texture.slot(0, 0, row), texels + min(row, storedRows - 1) * rowBytes);
  return texture;
}

/** Makes a texture the cube face that `orientation` looks at. */
export function joinCube(texture: Texture, nextFace: Texture, orientation: Matrix, welded: bool): void {
  texture.nextFace = nextFace;
  texture.faceSpan = welded ? <f32>max(1, texture.width - 1) / <f32>texture.width : 1;
  texture.rightX = elementOf(orientation, 0, 0);
  texture.rightY = elementOf(orientation, 0, 1);
  texture.rightZ = elementOf(orientation, 0, 2);
  texture.upX = elementOf(orientation, 1, 0);
  texture.upY = elementOf(orientation, 1, 1);
  texture.upZ = elementOf(orientation, 1, 2);
  texture.forwardX = elementOf(orientation, 2, 0);
  texture.forwardY = elementOf(orientation, 2, 1);
  texture.forwardZ = elementOf(orientation, 2, 2);
}

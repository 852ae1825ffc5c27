/**
 * A texture and its pyramid. Level (x, y) is the bitmap halved x times across and y times down, each axis on its own
 * because the poles of a sphere map shrink on one only. Levels are reached through a table with a slot for each row,
 * which holds 0 until some sample needs that row.
 */
import { Edges, Texel } from '../../codes';
import { forwardX, forwardY, forwardZ, rightX, rightY, rightZ, upX, upY, upZ } from '../frame';
import { allocate } from '../heap';

@unmanaged
export class Texture {
  /** Of the pages that its levels take. */
  owner: i32;
  format: Texel;
  edges: Edges;
  opaque: bool;
  /** The usual brightness, against which a sun or a star stands out; 0 where none can. */
  typical: f32;
  width: i32;
  height: i32;
  lastLevelX: i32;
  lastLevelY: i32;
  /** The slots of all levels with the same x: twice the height, rounded up to a power of two. */
  slotsPerLevelX: i32;
  slots: usize;
  /** A byte for each slot. That of a strip's first row says that a thread has begun the strip. */
  claims: usize;

  /** The faces of a cube form a ring, and each knows its frame. */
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
  texels: usize,
  rowBytes: usize,
  width: i32,
  height: i32,
  storedRows: i32,
  format: Texel,
  edges: Edges,
  opaque: bool,
  typical: f32,
): usize {
  const slotsPerLevelX = 2 << halvingsToOne(height);
  const slotCount = (halvingsToOne(width) + 1) * slotsPerLevelX;
  const start = allocate(owner, <u32>offsetof<Texture>() + slotCount * 5);
  memory.fill(start, 0, offsetof<Texture>() + slotCount * 5);

  const texture = changetype<Texture>(start);
  texture.owner = owner;
  texture.format = format;
  texture.edges = edges;
  texture.opaque = opaque;
  texture.typical = typical;
  texture.width = width;
  texture.height = height;
  texture.lastLevelX = halvingsToOne(width);
  texture.lastLevelY = halvingsToOne(height);
  texture.slotsPerLevelX = slotsPerLevelX;
  texture.slots = start + offsetof<Texture>();
  texture.claims = texture.slots + slotCount * 4;
  for (let row = 0; row < height; row++)
    store<usize>(texture.slot(0, 0, row), texels + min(row, storedRows - 1) * rowBytes);
  return start;
}

/** Makes a texture the cube face that the current frame looks at. */
export function joinCube(face: usize, nextFace: usize, welded: bool): void {
  const texture = changetype<Texture>(face);
  texture.nextFace = changetype<Texture>(nextFace);
  texture.faceSpan = welded ? <f32>max(1, texture.width - 1) / <f32>texture.width : 1;
  texture.rightX = rightX;
  texture.rightY = rightY;
  texture.rightZ = rightZ;
  texture.upX = upX;
  texture.upY = upY;
  texture.upZ = upZ;
  texture.forwardX = forwardX;
  texture.forwardY = forwardY;
  texture.forwardZ = forwardZ;
}

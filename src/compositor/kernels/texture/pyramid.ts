/**
 * Reads texels of any level, at any coordinates, and builds the levels in strips as they are first needed.
 *
 * The two belong together: a strip is filtered from its parent level, edges included, and beyond a cube face's edge
 * lie another face's strips. A strip comes out the same whichever thread builds it. So threads claim strips only
 * to avoid doing work twice, and one that has waited too long builds the strip itself.
 */
import { Edges, HALVING_TAPS, Ringing, Texel } from '../../codes';
import { pop, push } from '../block';
import { allocate } from '../heap';
import { float, mix, splat } from '../simd';
import { areCalm, firstTap, halve, halveBytes, HALVING_WEIGHTS_BYTES, weighHalving } from './halve';
import { readTexel, texelBytes, writeTexel } from './texel';
import { Texture } from './texture';

/** A strip reads ten parent rows beyond its own 64. Shorter ones would waste more on those, and taller ones on unseen rows. */
const STRIP_ROWS = 32;
/** A strip is filtered in pieces this wide, whose intermediate rows fit the cache. */
const PIECE_COLUMNS = 64;
const PIECE_ROW_BYTES: usize = PIECE_COLUMNS * 16;
/** How long to wait for a strip that another thread has claimed. A strip takes milliseconds, so by then it has died. */
const PATIENCE_NS: i64 = 200_000_000;

function clampInt(value: i32, size: i32): i32 {
  return max(0, min(value, size - 1));
}

function wrapInt(value: i32, size: i32): i32 {
  return <u32>value < <u32>size ? value : ((value % size) + size) % size;
}

function rowOf(texture: Texture, levelX: i32, levelY: i32, row: i32): usize {
  const slot = texture.slot(levelX, levelY, row);
  if (load<usize>(slot) == 0) ensureRows(texture, levelX, levelY, row, row);
  return load<usize>(slot);
}

function clampedTexel(texture: Texture, levelX: i32, levelY: i32, x: i32, y: i32): v128 {
  const row = rowOf(texture, levelX, levelY, clampInt(y, texture.heightAt(levelY)));
  const format = texture.formatAt(levelX, levelY);
  return readTexel(format, row + clampInt(x, texture.widthAt(levelX)) * texelBytes(format));
}

/** Extends the plane of `face`, and reads the face that the ray through texel (x, y) really meets. */
function texelBeyondFace(face: Texture, levelX: i32, levelY: i32, x: i32, y: i32): v128 {
  const u = (float(2 * x + 1) / <f32>face.widthAt(levelX) - 1) / face.faceSpan;
  const v = (<f32>1 - float(2 * y + 1) / <f32>face.heightAt(levelY)) / face.faceSpan;
  const rayX = face.forwardX + u * face.rightX + v * face.upX;
  const rayY = face.forwardY + u * face.rightY + v * face.upY;
  const rayZ = face.forwardZ + u * face.rightZ + v * face.upZ;

  let met = face;
  let depth: f32 = 0;
  for (let other = face.nextFace; other != face; other = other.nextFace) {
    const along = rayX * other.forwardX + rayY * other.forwardY + rayZ * other.forwardZ;
    if (along <= depth) continue;
    met = other;
    depth = along;
  }

  // The level that is read is never coarser than this face's, so two faces cannot wait for each other's strips.
  const level = 31 - clz(max(1, min(met.width, met.height) / max(face.widthAt(levelX), face.heightAt(levelY))));
  const across = ((rayX * met.rightX + rayY * met.rightY + rayZ * met.rightZ) / depth) * met.faceSpan;
  const upward = ((rayX * met.upX + rayY * met.upY + rayZ * met.upZ) / depth) * met.faceSpan;
  const column: f32 = ((1 + across) * <f32>met.widthAt(level) - 1) / 2;
  const row: f32 = ((1 - upward) * <f32>met.heightAt(level) - 1) / 2;
  const left = <i32>floor(column);
  const top = <i32>floor(row);
  const t = splat(column - floor(column));
  return mix(
    mix(clampedTexel(met, level, level, left, top), clampedTexel(met, level, level, left + 1, top), t),
    mix(clampedTexel(met, level, level, left, top + 1), clampedTexel(met, level, level, left + 1, top + 1), t),
    splat(row - floor(row)),
  );
}

/** Folded copies tile the plane like a chessboard, on whose black squares the picture is upside down. */
function texelBeyondFold(texture: Texture, levelX: i32, levelY: i32, x: i32, y: i32): v128 {
  const width = texture.widthAt(levelX);
  const height = texture.heightAt(levelY);
  const column = wrapInt(x, width);
  const row = wrapInt(y, height);
  const turned = (((x - column) / width + (y - row) / height) & 1) != 0;
  return clampedTexel(texture, levelX, levelY, turned ? width - 1 - column : column, turned ? height - 1 - row : row);
}

/** Writes `count` texels from (x, y) rightwards to `out`, a vector each. This is the one place that knows edges. */
export function readRun(texture: Texture, levelX: i32, levelY: i32, x: i32, y: i32, count: i32, out: usize): void {
  const width = texture.widthAt(levelX);
  const height = texture.heightAt(levelY);
  const edges = texture.edges;
  const format = texture.formatAt(levelX, levelY);
  const bytes = texelBytes(format);

  if (edges == Edges.Folded && (<u32>y >= <u32>height || x < 0 || x + count > width)) {
    for (let i = 0; i < count; i++) v128.store(out + i * 16, texelBeyondFold(texture, levelX, levelY, x + i, y));
    return;
  }
  if (<u32>y >= <u32>height && edges != Edges.Clamp && edges != Edges.Cylinder && edges != Edges.Cube) {
    const skipped = <i32>(edges == Edges.WeldedSphere && levelY == 0 && height > 1);
    do {
      if (edges != (y < 0 ? Edges.SouthCap : Edges.NorthCap)) x += width >> 1;
      y = y < 0 ? skipped - 1 - y : 2 * height - 1 - skipped - y;
    } while (<u32>y >= <u32>height);
  }
  const offFace = edges == Edges.Cube && <u32>y >= <u32>height;
  const row = offFace ? 0 : rowOf(texture, levelX, levelY, clampInt(y, height));
  if (!offFace && x >= 0 && x + count <= width) {
    for (let at = row + x * bytes, end = out + count * 16; out < end; at += bytes, out += 16) {
      v128.store(out, readTexel(format, at));
    }
    return;
  }
  for (const end = x + count; x < end; x++, out += 16) {
    if (edges == Edges.Cube && (offFace || <u32>x >= <u32>width)) {
      v128.store(out, texelBeyondFace(texture, levelX, levelY, x, y));
    } else {
      v128.store(out, readTexel(format, row + (edges == Edges.Clamp ? clampInt(x, width) : wrapInt(x, width)) * bytes));
    }
  }
}

/** Tabulates the filters of `count` texels from `first`. Each entry's last word says how far its taps lie after the first's. */
function weighRun(first: i32, count: i32, ratio: f64): usize {
  const entries = push(count * HALVING_WEIGHTS_BYTES);
  for (let i = 0; i < count; i++) {
    const tap = firstTap(first + i, ratio);
    const entry = entries + i * HALVING_WEIGHTS_BYTES;
    const offset: f64 = tap + 0.5 - (first + i + 0.5) * ratio;
    // An even size halves exactly, and every texel then has the same filter.
    if (i == 0 || ratio != 2) weighHalving(entry, <f32>offset, <f32>ratio);
    else for (let at: usize = 0; at < HALVING_WEIGHTS_BYTES; at += 16) v128.store(entry + at, v128.load(entries + at));
    store<i32>(entry, tap - firstTap(first, ratio), HALVING_WEIGHTS_BYTES - 4);
  }
  return entries;
}

function tapOffset(entry: usize): i32 {
  return load<i32>(entry, HALVING_WEIGHTS_BYTES - 4);
}

/** Fills `piece` with `rows` rows of a level from `top`, halved across: `columns` new texels from `left` in each. */
function halveAcross(
  texture: Texture,
  levelX: i32,
  levelY: i32,
  left: i32,
  columns: i32,
  top: i32,
  rows: i32,
  piece: usize,
): void {
  const ratio = <f64>texture.widthAt(levelX) / texture.widthAt(levelX + 1);
  const weights = weighRun(left, columns, ratio);
  const lastWeights = weights + (columns - 1) * HALVING_WEIGHTS_BYTES;
  const first = firstTap(left, ratio);
  const taps = tapOffset(lastWeights) + HALVING_TAPS;
  const line = push(taps * 16);
  const inBytes =
    texture.formatAt(levelX, levelY) == Texel.Rgb8 && first >= 0 && first + taps <= texture.widthAt(levelX);
  const ringing = texture.ringing;
  const typicalBrightness = texture.typicalBrightness;
  for (let y = top; y < top + rows; y++, piece += PIECE_ROW_BYTES) {
    let entry = weights;
    let to = piece - 16;
    if (inBytes && <u32>y < <u32>texture.heightAt(levelY)) {
      const row = rowOf(texture, levelX, levelY, y) + first * 3;
      do v128.store((to += 16), halveBytes(row + tapOffset(entry) * 3, entry));
      while ((entry += HALVING_WEIGHTS_BYTES) <= lastWeights);
    } else {
      readRun(texture, levelX, levelY, first, y, taps, line);
      const calm = ringing == Ringing.Suppress && areCalm(line, taps, typicalBrightness);
      do v128.store((to += 16), halve(line + tapOffset(entry) * 16, 16, entry, ringing, typicalBrightness, calm));
      while ((entry += HALVING_WEIGHTS_BYTES) <= lastWeights);
    }
  }
  pop(weights);
}

/** Builds a strip by halving its parent level on the axis that has been halved more often, or on both if that is a tie. */
function buildStrip(texture: Texture, levelX: i32, levelY: i32, top: i32, evenIfClaimed: bool): void {
  const halvesX = levelX >= levelY;
  const halvesY = levelY >= levelX;
  const parentX = levelX - <i32>halvesX;
  const parentY = levelY - <i32>halvesY;
  const width = texture.widthAt(levelX);
  const rows = min(STRIP_ROWS, texture.heightAt(levelY) - top);
  const ratioY = <f64>texture.heightAt(parentY) / texture.heightAt(levelY);
  const parentTop = halvesY ? firstTap(top, ratioY) : top;
  const parentRows = halvesY ? firstTap(top + rows - 1, ratioY) + HALVING_TAPS - parentTop : rows;

  // The claim comes after the parents, so threads that want the same deep strip share the work beneath it.
  const claim = texture.claims + texture.slotIndex(levelX, levelY, top);
  if (!evenIfClaimed && atomic.load<u8>(claim)) return;
  ensureRows(texture, parentX, parentY, parentTop, parentTop + parentRows - 1);
  if (atomic.xchg<u8>(claim, 1) && !evenIfClaimed) return;

  const format = texture.formatAt(levelX, levelY);
  const ringing = texture.ringing;
  const typicalBrightness = texture.typicalBrightness;
  const bytes = texelBytes(format);
  const strip = allocate(texture.owner, <u32>(rows * width * bytes));
  const piece = push(parentRows * PIECE_ROW_BYTES);
  const rowWeights = halvesY ? weighRun(top, rows, ratioY) : 0;

  for (let left = 0; left < width; left += PIECE_COLUMNS) {
    const columns = min(PIECE_COLUMNS, width - left);
    if (halvesX) {
      halveAcross(texture, parentX, parentY, left, columns, parentTop, parentRows, piece);
    } else {
      for (let y = 0; y < parentRows; y++) {
        readRun(texture, parentX, parentY, left, parentTop + y, columns, piece + y * PIECE_ROW_BYTES);
      }
    }
    const calm =
      halvesY && ringing == Ringing.Suppress && areCalm(piece, parentRows * PIECE_COLUMNS, typicalBrightness);
    for (let y = 0; y < rows; y++) {
      const entry = rowWeights + y * HALVING_WEIGHTS_BYTES;
      let from = piece + (halvesY ? tapOffset(entry) : y) * PIECE_ROW_BYTES;
      let to = strip + (y * width + left) * bytes;
      for (let x = 0; x < columns; x++, from += 16, to += bytes) {
        writeTexel(
          format,
          to,
          halvesY ? halve(from, PIECE_ROW_BYTES, entry, ringing, typicalBrightness, calm) : v128.load(from),
        );
      }
    }
  }
  pop(piece);

  // The first row goes last: whoever sees it sees the whole strip.
  for (let y = rows - 1; y >= 0; y--)
    atomic.store<usize>(texture.slot(levelX, levelY, top + y), strip + y * width * bytes);
  atomic.notify(texture.slot(levelX, levelY, top), -1);
}

/** Builds, or waits for, the rows of a level from `first` to `last`. Those outside the level are passed over. */
export function ensureRows(texture: Texture, levelX: i32, levelY: i32, first: i32, last: i32): void {
  const start = max(first, 0) & -STRIP_ROWS;
  const end = min(last + 1, texture.heightAt(levelY));
  for (let top = start; top < end; top += STRIP_ROWS) {
    if (atomic.load<usize>(texture.slot(levelX, levelY, top)) == 0) buildStrip(texture, levelX, levelY, top, false);
  }
  for (let top = start; top < end; top += STRIP_ROWS) {
    const slot = texture.slot(levelX, levelY, top);
    if (atomic.load<usize>(slot) != 0) continue;
    if (atomic.wait<i32>(slot, 0, PATIENCE_NS) == AtomicWaitResult.TIMED_OUT)
      buildStrip(texture, levelX, levelY, top, true);
  }
}

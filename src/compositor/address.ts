/**
 * Addresses in the shared memory, branded by what they point at. The kernels' types are generated with the same brands,
 * from the aliases in `kernels/planes.ts` and its neighbours, so a call with swapped addresses does not compile.
 */
import { COLOR_BYTES, PLANE_BYTES } from './codes.js';

declare const KIND: unique symbol;

export type Pointer<Kind extends string> = number & { readonly [KIND]: Kind };

/** Bytes of no particular layout. */
export type Address = Pointer<'Address'>;
export type Plane = Pointer<'Plane'>;
export type Colors = Pointer<'Colors'>;
export type Vectors = Pointer<'Vectors'>;
export type Rays = Pointer<'Rays'>;
export type Matrix = Pointer<'Matrix'>;

/** WebAssembly returns an address above 2 GiB as a negative number. */
export const unsigned = <Kind extends string>(returned: Pointer<Kind>): Pointer<Kind> =>
  (returned >>> 0) as Pointer<Kind>;

export const asAddress = (bytes: number): Address => unsigned(bytes as Address);

export const offset = (address: Address, bytes: number): Address => (address + bytes) as Address;

/** Colours are stacked: those of a group's layers follow the group's own. */
export const nextColors = (colors: Colors): Colors => (colors + COLOR_BYTES) as Colors;

export const axisOf = (vectors: Vectors, axis: number): Plane => (vectors + axis * PLANE_BYTES) as Plane;

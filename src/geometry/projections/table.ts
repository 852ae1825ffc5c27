/** Every projection. The renderer, the farm's checks, the preview and the tests all walk this. */
import type { Projection } from '../projection.js';
import { disc } from './disc.js';
import { dome, sphere, welded } from './globe.js';
import { octahedral } from './octahedral.js';
import { plane } from './plane.js';

export const PROJECTIONS = { plane, sphere, welded, dome, disc, octahedral };

export type ProjectionName = keyof typeof PROJECTIONS;
export const PROJECTION_NAMES = Object.keys(PROJECTIONS) as ProjectionName[];

/** The views that the projection of that name takes. */
export type ViewOf<Name extends ProjectionName> = Parameters<(typeof PROJECTIONS)[Name]['directionAt']>[0];

/** An image of some size in some projection, as plain data. */
export type View = ViewOf<ProjectionName>;

export const projectionOf = (view: View): Projection<View> => PROJECTIONS[view.projection];

/** What the `sky` layer and the air's kernels must agree on. Both compilers read this file. Lengths are in km. */

export const EARTH_RADIUS = 6360;
export const AIR_DEPTH = 100;

/** Light is followed in eight bands of wavelength, which are two vectors. */
export const SPECTRUM_BYTES = 32;

/** The share of sunlight that reaches a point, by the sun's pitch there and by height. */
export const SUNLIGHT_PITCHES = 384;
export const SUNLIGHT_HEIGHTS = 128;

/** The light that air scatters again, by height, by the pitch it leaves at, by the sun's pitch, and by bearing. */
export const DIFFUSE_HEIGHTS = 16;
export const DIFFUSE_PITCHES = 19;
export const DIFFUSE_SUNS = 48;
export const DIFFUSE_BEARINGS = 8;
/** One height of that. Two spectra for each sun follow it: the irradiance from above, and from below. */
export const LEVEL_BYTES = (DIFFUSE_PITCHES * DIFFUSE_BEARINGS + 2) * DIFFUSE_SUNS * SPECTRUM_BYTES;

/** Diffuse light is gathered from this many pitches above the horizon, and below it. */
export const RISING_RAYS = 12;
export const FALLING_RAYS = 6;

/** What the eye sees, by bearing from the light and by pitch. The ground's rows come first, from straight down. */
export const VIEW_COLUMNS = 64;
export const VIEW_GROUND_ROWS = 96;
export const VIEW_SKY_ROWS = 160;
export const VIEW_STEPS = 64;
/** Four RGB vectors; `kernels/air/view.ts` names them. */
export const VIEW_CELL_BYTES = 64;

/** The same, coarser, and at each step along the ray: the air in front of a cloud. */
export const VEIL_COLUMNS = 16;
export const VEIL_GROUND_ROWS = 16;
export const VEIL_SKY_ROWS = 40;
export const VEIL_STEPS = 32;

/** The byte offsets of an `Air`. Coefficients are spectra, per km, where each is densest. */
export const AIR_RAYLEIGH = 0;
export const AIR_HAZE = 32;
export const AIR_OZONE = 64;
export const AIR_ALBEDO = 96;
/** A vector for each band: its RGB in full sunlight. */
export const AIR_TO_RGB = 128;
export const AIR_GROUND_RGB = 256;
/** The RGB radiance of the night sky overhead. */
export const AIR_GLOW = 272;
/** The eye's height, and the sine and cosine of the horizon's pitch from there. */
export const AIR_EYE = 288;
export const AIR_HORIZON_SINE = 292;
export const AIR_HORIZON_COSINE = 296;
/** The addresses of two tables. */
export const AIR_SUNLIGHT = 300;
export const AIR_DIFFUSE = 304;
/** Three `Lamp`s: the sun, the moon, and whichever of the two lights the clouds. */
export const AIR_SUN = 320;
export const AIR_MOON = 384;
export const AIR_KEY = 448;
export const AIR_BYTES = 512;

/** The byte offsets of a `Lamp`. Its pitch is in degrees, and its bearing is a level unit vector, x and z. */
export const LAMP_DIRECTION = 0;
export const LAMP_PITCH = 12;
/** Its RGB as a share of the sun's. */
export const LAMP_SHARE = 16;
export const LAMP_BEARING = 32;
/** The addresses of its tables, or 0 if it gives no light that counts. */
export const LAMP_VIEW = 40;
export const LAMP_VEIL = 44;

/** A picture of the sun or the moon is this many RGB vectors on a side. Its halvings follow it. */
export const DISC_SIDE = 256;

/** The Milky Way's map, by galactic longitude and by the sine of latitude, as far as this on either side. */
export const GALAXY_COLUMNS = 768;
export const GALAXY_ROWS = 224;
export const GALAXY_REACH = 0.8;

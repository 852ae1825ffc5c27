/**
 * The SIMD kernels, in AssemblyScript. Each runs over one block of samples; TypeScript walks the layers and calls them.
 * All threads share one memory, while the globals here are each thread's own.
 */
export * from './air/index';
export { blend } from './blend';
export { attachThread, beginBlock } from './block';
export { blurRow } from './blur';
export { accumulate, brighten, clear, fill, unpremultiply } from './color';
export { countAbove, decodeSrgb, encodeSrgb, expose, premultiply, resolve } from './develop';
export { fadeToCap, findBand, placeOnDome } from './dome';
export * from './grade/index';
export { measureAngles, ramp } from './gradient';
export { allocate, pagesInUse, release } from './heap';
export * from './lighting/index';
export * from './weather/index';
export { localDirections } from './matrix';
export { reduceRow } from './mipmap';
export { octahedralRays, placeOnOctahedron } from './octahedral';
export { dither, pack } from './pack';
export { placeOnPlane } from './perspective';
export { cropSphere, placeOnDisc, placeOnFace, placeOnSphere, placeOnSprite } from './place';
export { keepPolarLight, weighByArea } from './poles';
export { clearOutsideDisc, discRays, globeRays, planeRays } from './rays';
export { scatter } from './sky/atmosphere';
export { addOctave, displace, placeClouds, shadeClouds } from './sky/clouds';
export { chromaticityToRgb, measureFromSun, perez } from './sky/daylight';
export { addSun, fog, layGround } from './sky/horizon';
export { addStars, boxPatches, lightToColor } from './sky/stars';
export { allFinite, convertPixels, dropFullAlpha, premultiplyFloats, repairFloats } from './texture/condition';
export { averageRows, filterTexture } from './texture/filter';
export { blendSeam } from './texture/seam';
export { copyTexels, firstOldTexel, halveAlongRow, halveDownRows, rowWeightsBytes, weighRow } from './texture/shrink';
export { createTexture, joinCube } from './texture/texture';
export { tabulateWeights } from './texture/weights';

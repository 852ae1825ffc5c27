/** The air of the `sky` layer. `lighting.ts` is what other kernels may ask of it. */
export { addAureole, addDisc, hideBehindDisc } from './discs';
export { addGalaxy } from './galaxy';
export { veil } from './veil';
export { addAir, addThroughAir } from './look';
export { scatterAgain, sumOrders } from './orders';
export { tabulateSunlight } from './sunlight';
export { tabulateVeil, tabulateView } from './view';

/** The air of the `sky` layer. `lighting.ts` is what other kernels may ask of it. */
export { veil } from './lighting';
export { addAir, addThroughAir } from './look';
export { scatterAgain, sumOrders } from './orders';
export { addAureole, addDisc, addGalaxy, hideBehindDisc } from './space';
export { tabulateSunlight } from './sunlight';
export { tabulateVeil, tabulateView } from './view';

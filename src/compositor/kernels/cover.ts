/** How much of a sample lies on a picture, which is what smooths the picture's edge. */
import { abs, div, max, mul, plus, saturate, splat, sub } from './simd';

/** The share of a box `span` wide at `position` that lies between −½ and ½. */
export function overlap(position: v128, span: v128): v128 {
  const perSpan = div(splat(1), max(span, splat(1e-12)));
  const outward = abs(position);
  const nearEdge = saturate(plus(mul(sub(splat(0.5), outward), perSpan), 0.5));
  const farEdge = saturate(plus(mul(sub(splat(-0.5), outward), perSpan), 0.5));
  return sub(nearEdge, farEdge);
}

/** The share of a box `span` wide that lies beyond an edge, when its middle is `distance` beyond it. */
export function shareBeyond(distance: v128, span: v128): v128 {
  return saturate(plus(div(distance, max(span, splat(1e-12))), 0.5));
}

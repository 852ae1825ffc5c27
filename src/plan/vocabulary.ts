import { LAYER_TYPES } from '../compositor/layers/table.js';
import type { Vocabulary } from '../definition/sky.js';
import { FORMATS } from '../formats/table.js';
import { presetParts } from './engines/defaults.js';

export const VOCABULARY: Vocabulary = {
  layerTypes: LAYER_TYPES,
  outputFormats: FORMATS.flatMap(({ extensions, write }) => (write ? extensions : [])),
  presetParts,
};

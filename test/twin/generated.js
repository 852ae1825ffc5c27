export const GENERATED = {};

import { BadValue, type Field } from '../../../definition/fields.js';

/** A number whose complaints end with a value that would do. */
export function withExample(field: Field<number>, example: string): Field<number> {
  return {
    ...field,
    parse(text) {
      try {
        return field.parse(text);
      } catch (error) {
        throw error instanceof BadValue ? new BadValue(`${error.message} ${example}`) : error;
      }
    },
  };
}

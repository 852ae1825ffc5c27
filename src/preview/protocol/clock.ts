/** The time of day in a value of the key `time`, such as 2025-06-21T18:30+02:00. */

export const DAY_MINUTES = 24 * 60;

export interface Clock {
  readonly date: string;
  /** Since midnight. */
  readonly minutes: number;
  /** The offset from UTC, as it is written. */
  readonly zone: string;
}

/** Nothing for a range, or for text that is no time. */
export function clockOf(text: string): Clock | undefined {
  const match = /^(\d{4}-\d\d-\d\d)[T ](\d\d):(\d\d)(?::\d\d(?:\.\d+)?)? ?(Z|[+-][\d:]+)$/i.exec(text);
  return match ? { date: match[1]!, minutes: 60 * Number(match[2]) + Number(match[3]), zone: match[4]! } : undefined;
}

export const hoursAndMinutes = (minutes: number): string =>
  [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, '0')).join(':');

export const timeText = ({ date, minutes, zone }: Clock): string => `${date}T${hoursAndMinutes(minutes)}${zone}`;

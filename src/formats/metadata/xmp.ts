/** Reads simple properties from an XMP packet. That needs no XML parser, which would take longer to load than a photograph. */

/** The values of a property: none if it is absent, one, or the items of a list. */
export type Properties = (name: string) => string[];

/** The properties of the namespace at `uri`, under whatever prefix the packet gives it. */
export function xmpProperties(packet: string, uri: string, usualPrefix: string): Properties {
  const declarations = [...packet.matchAll(/xmlns:(\w{1,64})\s*=\s*["']([^"']{1,200})["']/g)];
  const prefix = declarations.find((declaration) => declaration[2] === uri)?.[1] ?? usualPrefix;
  return (name) => {
    const attribute = new RegExp(`\\s${prefix}:${name}\\s*=\\s*["']([^"'<]*)["']`).exec(packet);
    if (attribute) return [attribute[1]!.trim()];
    const start = new RegExp(`<${prefix}:${name}(\\s[^<>]*)?>`).exec(packet);
    const end = start ? packet.indexOf(`</${prefix}:${name}`, start.index) : -1;
    if (!start || end < 0) return [];
    const texts = packet.slice(start.index, end).split(/<[^<>]*>/);
    return texts.map((text) => text.trim()).filter(Boolean);
  };
}
